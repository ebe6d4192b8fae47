package io.qcc.store;

import io.qcc.api.Transaction;
import io.qcc.engine.jvm.Headroom;
import io.qcc.store.core.Database;
import io.qcc.store.sync.Latch;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes a body through its turn: copy the rows, run on the copies, commit, and await the flush. */
final class Transactions {
  private static final int MAX_CAUSES = 16;

  private final Database database;

  /** Weak, so that a thread that outlives the store keeps nothing of it. */
  @SuppressWarnings("ThreadLocalUsage") // nesting matters within one store
  private final ThreadLocal<WeakReference<Copies>> spare = new ThreadLocal<>();

  Transactions(Database database) {
    this.database = database;
  }

  <X extends Throwable> void run(RowSet rows, Body<X> body) throws X {
    Copies copies = begin(rows);
    try {
      database.scheduler.run(rows.declared, () -> takeTurn(rows, copies, body));
    } finally {
      copies.inUse = false;
      awaitFlush(copies);
    }
  }

  <X extends Throwable> boolean tryRun(RowSet rows, Duration timeout, Body<X> body)
      throws X, InterruptedException {
    Copies copies = begin(rows);
    try {
      return database.scheduler.<X>tryRun(
          rows.declared, timeout, () -> takeTurn(rows, copies, body));
    } finally {
      copies.inUse = false;
      awaitFlush(copies);
    }
  }

  <X extends Throwable> void runOpportunistically(RowSet rows, Body<X> body) throws X {
    Headroom.require(Headroom.STEP_KILOBYTES); // to close the transaction, whatever happens
    Copies copies = begin(rows);
    try (Transaction txn = database.scheduler.acquire()) {
      int version = rows.version;
      txn.declare(rows.declared).enqueue();
      boolean computed = !txn.tryAwait() && speculate(rows, copies, body, txn);
      rows.requireVersion(version);
      txn.awaitUninterruptibly();
      boolean keep = computed && txn.snapshotValid();
      takeTurn(rows, copies, keep ? null : body);
    } finally {
      copies.inUse = false;
      awaitFlush(copies);
    }
  }

  <X extends Throwable> void runDiscovering(
      Rows known, Function<Workspace, Rows> lookUp, Body<X> body) throws X {
    Deque<RowSet> attempts = new ArrayDeque<>(List.of(RowSet.copyOf(known)));
    while (!attempts.isEmpty()) {
      RowSet declared = attempts.remove();
      run(
          declared,
          txn -> {
            Rows needed = lookUp.apply(txn);
            if (txn.hasWritten()) {
              throw new IllegalStateException(
                  "The look-up must not write, since it may be repeated");
            } else if (declared.covers(needed)) {
              body.run(txn);
            } else {
              attempts.add(RowSet.copyOf(known).addAll(needed));
            }
          });
    }
  }

  /**
   * Runs an entry of the caller's log, whose keys are held. It counts as applied even if its body
   * throws or it breaks a reference, since that happens wherever the log is applied.
   *
   * <p>Anything else says nothing of the entry: the heap, the stack, and the limits on a commit,
   * which differ between stores. To go on without the entry would leave the log's serial result, so
   * that is thrown, and the caller must fail the store.
   *
   * @return why the entry changed nothing, or null
   */
  @Nullable Throwable runOrdered(RowSet rows, Body<?> body, Commit.Span span) {
    database.keepUp();
    Copies copies = borrow();
    copies.ordered = true;
    try {
      Throwable failure = null;
      try {
        runBody(rows, copies, body);
        checkReferences(rows, copies, true);
      } catch (Throwable thrown) {
        if (isOfTheMachine(thrown)) {
          throw database.health.fail(thrown);
        }
        failure = thrown;
        copies.changedCount = 0;
      }
      Commit.apply(database, copies, span);
      return failure;
    } finally {
      copies.inUse = false;
      copies.ordered = false;
    }
  }

  /** Returns the copies of the body that this thread is running, or null. */
  @Nullable Copies running() {
    WeakReference<Copies> known = spare.get();
    Copies copies = known == null ? null : known.get();
    return copies != null && copies.inUse ? copies : null;
  }

  /** Refuses a call that would wait inside a body. */
  void refuseNesting() {
    borrow().inUse = false;
  }

  /** With no body, it commits the copies as they are. */
  private <X extends Throwable> void takeTurn(RowSet rows, Copies copies, @Nullable Body<X> body)
      throws X {
    try {
      if (body != null) {
        runBody(rows, copies, body);
      }
      checkReferences(rows, copies, false);
      Commit.apply(database, copies, null);
    } finally {
      copies.flush = database.pendingFlush();
    }
  }

  private <X extends Throwable> void runBody(RowSet rows, Copies copies, Body<X> body) throws X {
    load(rows, copies);
    new Workspace(rows, copies, false).run(body);
  }

  private void checkReferences(RowSet rows, Copies copies, boolean ordered) {
    if (!database.catalog().links.isEmpty()) {
      new References(rows, copies).check(database, ordered);
    }
  }

  /** A body may have wrapped it. Causes can go round in a circle, so only the first few count. */
  private static boolean isOfTheMachine(Throwable failure) {
    Throwable cause = failure;
    for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++) {
      if (cause instanceof VirtualMachineError || cause instanceof LinkageError) {
        return true;
      }
      cause = cause.getCause();
    }
    return false;
  }

  /**
   * Runs the body ahead of its turn, if a copy can be had of a state that existed.
   *
   * <p>While the snapshot is valid, no writer of these rows has ended since it was taken, so each
   * row has had at most one writer. Any that was being applied during the copy is whole once the
   * writers have been waited for. If the copy lacks a part of it, the comparison fails. A whole
   * table is read as the body goes, so it cannot be compared, and waits for its turn; so do more
   * rows than one guard should hold in memory.
   */
  private boolean speculate(RowSet rows, Copies copies, Body<?> body, Transaction txn) {
    if (Arrays.asList(rows.reaches).subList(0, rows.tableCount).contains(RowSet.Reach.WHOLE)) {
      return false;
    }
    try {
      txn.snapshot();
      load(rows, copies);
      if (copies.size() > 4 * copies.slotsPerGuard(database.pager)) {
        return false;
      }
      database.pager.awaitWriters();
      if (!database.pager.reading(() -> copies.matchStored(rows))
          || !txn.snapshotValid()
          || !database.health.isGood()) {
        return false;
      }
      new Workspace(rows, copies, true).run(body);
      return true;
    } catch (Throwable discarded) {
      if (discarded instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      return false; // if the failure is real, it comes again when the body has its turn
    }
  }

  private void load(RowSet rows, Copies copies) {
    database.health.check();
    copies.load(rows, database.pager);
  }

  private Copies begin(RowSet rows) {
    requireOwn(rows);
    Copies copies = borrow();
    try {
      database.prepare();
      return copies;
    } catch (RuntimeException | Error e) {
      copies.inUse = false;
      throw e;
    }
  }

  /** A failed flush outranks whatever the body gave, since that may rest on what is now lost. */
  private void awaitFlush(Copies copies) {
    Latch flush = copies.flush;
    if (flush != null) {
      copies.flush = null;
      database.await(flush);
    }
  }

  void requireOwn(RowSet rows) {
    if (rows.tableCount > 0 && rows.tables[0].database != database) {
      throw new IllegalArgumentException("The rows belong to another store");
    }
  }

  private Copies borrow() {
    WeakReference<Copies> known = spare.get();
    Copies copies = known == null ? null : known.get();
    if (copies == null) {
      copies = new Copies();
      spare.set(new WeakReference<>(copies));
    } else if (copies.inUse) {
      throw new IllegalStateException(
          "This call is nested in the body of a transaction: make it outside, or declare all rows in that one");
    }
    copies.inUse = true;
    return copies;
  }
}
