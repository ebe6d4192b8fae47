package io.qcc.store.procedure;

import io.qcc.store.core.Database;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import java.nio.ByteBuffer;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies one entry after another, and each request among them once. Confined to the applier's
 * thread.
 */
final class EntryApplier {
  /** The results of one batch that are past this are dropped, so that its reply stays bounded. */
  private static final int MAX_BATCH_RESULT_BYTES = 16 << 20;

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
    byte[] known = receipts.find(List.of(id)).get(id);
    List<Receipts.Receipt> added = new ArrayList<>();
    List<byte[]> outcomes;
    if (known != null) {
      outcomes = Outcomes.split(known);
    } else if (!isNew || batch.expiresMillis() <= now) {
      outcomes = Collections.nCopies(batch.calls().size(), expired());
    } else {
      outcomes = run(batch.calls(), now, seed, added);
      added.add(new Receipts.Receipt(id, batch.expiresMillis(), Outcomes.join(outcomes)));
    }
    if (isNew) {
      receipts.add(added);
      database.health.check(); // A procedure may have caught the failure of the store.
      database.applied.add(-1, position);
    }
    return outcomes;
  }

  private List<byte[]> run(List<CallSpec> all, long now, long seed, List<Receipts.Receipt> added) {
    List<String> ids =
        all.stream()
            .flatMap(call -> Stream.ofNullable(call.requestId()))
            .map(id -> OF_CALL + id)
            .toList();
    Map<String, byte[]> stored = ids.isEmpty() ? new HashMap<>() : receipts.find(ids);
    byte[] @Nullable [] outcomes = new byte[all.size()][];
    Set<String> seen = new HashSet<>(stored.keySet());
    BitSet retries = new BitSet();
    for (int i = 0; i < outcomes.length; i++) {
      if (all.get(i).requestId() != null && !seen.add(OF_CALL + all.get(i).requestId())) {
        retries.set(i);
        outcomes[i] = new byte[0];
      }
    }
    calls.run(
        all,
        (LocalDateTime) Objects.requireNonNull(Cells.toValue(Type.TIMESTAMP, 1000 * now)),
        seed,
        outcomes);
    List<byte[]> results = new ArrayList<>(outcomes.length);
    long bytes = 0;
    for (int i = 0; i < outcomes.length; i++) {
      CallSpec call = all.get(i);
      byte[] outcome = Objects.requireNonNull(outcomes[i]);
      if (retries.get(i)) {
        outcome = firstAnswer(call, Objects.requireNonNull(stored.get(OF_CALL + call.requestId())));
      } else if (call.requestId() != null) {
        byte[] content =
            ByteBuffer.allocate(Long.BYTES + outcome.length)
                .putLong(call.fingerprint())
                .put(outcome)
                .array();
        stored.put(OF_CALL + call.requestId(), content);
        added.add(
            new Receipts.Receipt(
                OF_CALL + call.requestId(),
                now + Math.min(call.keptMillis(), Long.MAX_VALUE / 2),
                content));
      }
      bytes += Outcomes.isFailure(outcome) ? 0 : outcome.length;
      results.add(
          bytes > MAX_BATCH_RESULT_BYTES && !Outcomes.isFailure(outcome) ? dropped() : outcome);
    }
    return results;
  }

  private static byte[] firstAnswer(CallSpec call, byte[] content) {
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
