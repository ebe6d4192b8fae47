package io.qcc.store.procedure;

import io.qcc.store.core.Database;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import java.nio.ByteBuffer;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Applies one entry after another, and each request among them once. Confined to the applier's
 * thread.
 */
final class EntryApplier {
  /** The results of one batch that are past this are dropped, so that its reply stays bounded. */
  private static final int MAX_BATCH_RESULT_BYTES = 16 << 20;

  /** Such a result is never dropped, so that callers who share a batch do not suffer for one. */
  private static final int SHORT_RESULT_BYTES = 1 << 10;

  /** Results are dropped after each so many calls, since all of a batch might not fit the heap. */
  private static final int CALLS_AT_ONCE = 64;

  /** Marks a call that is not to run. */
  private static final byte[] RETRY = {};

  // These keep the ids that callers choose apart from those of batches.
  private static final String OF_BATCH = "b";
  private static final String OF_CALL = "c";

  private final Database database;
  private final Receipts receipts;
  private final CallRunner calls;

  EntryApplier(Database database, Receipts receipts, CallRunner calls) {
    this.database = database;
    this.receipts = receipts;
    this.calls = calls;
  }

  /**
   * Returns the outcome of each call. An entry that was applied before gives those of its receipt.
   */
  List<byte[]> apply(long position, long entryMillis, long seed, BatchSpec batch) {
    boolean isNew = position > database.applied.watermark();
    long now = receipts.advanceTo(isNew ? entryMillis : Long.MIN_VALUE);
    String id = OF_BATCH + batch.id();
    byte[] known = receipts.find(id);
    Map<String, Receipts.Receipt> added = new LinkedHashMap<>();
    List<byte[]> outcomes;
    if (known != null) {
      outcomes = Outcomes.split(known);
    } else if (!isNew || batch.expiresMillis() <= now) {
      outcomes = Collections.nCopies(batch.calls().size(), expired());
    } else {
      outcomes = run(batch.calls(), now, seed, added);
      added.put(id, new Receipts.Receipt(id, batch.expiresMillis(), Outcomes.join(outcomes)));
    }
    if (isNew) {
      receipts.add(added.values());
      database.health.check(); // A procedure may have caught the failure of the store.
      database.settleCatalog();
      database.applied.add(-1, position);
    }
    return outcomes;
  }

  private List<byte[]> run(
      List<CallSpec> all, long now, long seed, Map<String, Receipts.Receipt> added) {
    byte[][] outcomes = new byte[all.size()][];
    LocalDateTime time =
        (LocalDateTime) Objects.requireNonNull(Cells.toValue(Type.TIMESTAMP, 1000 * now));
    CallRunner.Entry entry = calls.entry(all, time, seed, outcomes);
    markRetries(all, outcomes);
    long room = MAX_BATCH_RESULT_BYTES;
    for (int from = 0; from < outcomes.length; from += CALLS_AT_ONCE) {
      int to = Math.min(outcomes.length, from + CALLS_AT_ONCE);
      entry.run(from, to);
      for (int i = from; i < to; i++) {
        CallSpec call = all.get(i);
        boolean isRetry = outcomes[i] == RETRY;
        byte[] outcome = isRetry ? firstAnswer(call, added) : outcomes[i];
        if (outcome.length > SHORT_RESULT_BYTES && !Outcomes.isFailure(outcome)) {
          outcome = outcome.length > room ? dropped() : outcome;
          room -= outcome.length;
        }
        if (usesUpItsId(call) && !isRetry) {
          Receipts.Receipt receipt = receiptOf(call, outcome, now);
          added.put(receipt.id(), receipt);
        }
        outcomes[i] = outcome;
      }
    }
    return Arrays.asList(outcomes);
  }

  private void markRetries(List<CallSpec> all, byte[][] outcomes) {
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < outcomes.length; i++) {
      String id = all.get(i).requestId();
      if (id != null && (seen.contains(id) || receipts.find(OF_CALL + id) != null)) {
        outcomes[i] = RETRY;
      } else if (usesUpItsId(all.get(i))) {
        seen.add(id);
      }
    }
  }

  /** A refused call has not run, so its retry may, once the leader has the procedure. */
  private static boolean usesUpItsId(CallSpec call) {
    return call.requestId() != null && !call.isRefused();
  }

  private static Receipts.Receipt receiptOf(CallSpec call, byte[] outcome, long now) {
    return new Receipts.Receipt(
        OF_CALL + call.requestId(),
        now + Math.min(call.keptMillis(), Long.MAX_VALUE / 2),
        ByteBuffer.allocate(Long.BYTES + outcome.length)
            .putLong(call.fingerprint())
            .put(outcome)
            .array());
  }

  private byte[] firstAnswer(CallSpec call, Map<String, Receipts.Receipt> added) {
    String id = OF_CALL + call.requestId();
    Receipts.Receipt ofThisEntry = added.get(id);
    byte[] content =
        ofThisEntry != null ? ofThisEntry.content() : Objects.requireNonNull(receipts.find(id));
    return ByteBuffer.wrap(content).getLong() == call.fingerprint()
        ? Arrays.copyOfRange(content, Long.BYTES, content.length)
        : Outcomes.ofFailure(
            Refusal.INVALID_ARGUMENT.of(
                "The request id "
                    + Cells.shown(call.requestId())
                    + " has been used for another call"));
  }

  private static byte[] expired() {
    return Outcomes.ofFailure(
        Obstacle.OUTCOME_UNKNOWN.of(
            "The request has expired by the log's time, so it is not applied now, and whether it was before is unknown. Check the clocks"));
  }

  private static byte[] dropped() {
    return Outcomes.ofFailure(
        Obstacle.OUTCOME_UNKNOWN.of(
            "The call was applied, but its result is dropped, since those of its batch pass "
                + (MAX_BATCH_RESULT_BYTES >> 20)
                + " MiB"));
  }
}
