package io.qcc.store;

import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.epoch.EpochDomain;
import io.qcc.epoch.Guard;
import java.lang.ref.WeakReference;

/** Takes a body through its turn: copy the rows, run on the copies, apply them. */
final class Transactions {
  private final Scheduler scheduler;
  private final EpochDomain readers;
  private final CommitGate gate;

  /** Weak, so that a thread that outlives the store keeps nothing of it. */
  @SuppressWarnings("ThreadLocalUsage") // nesting matters within one store
  private final ThreadLocal<WeakReference<Copies>> spare = new ThreadLocal<>();

  Transactions(Scheduler scheduler, EpochDomain readers, CommitGate gate) {
    this.scheduler = scheduler;
    this.readers = readers;
    this.gate = gate;
  }

  <X extends Throwable> void run(Rows rows, Body<X> body) throws X {
    Copies copies = borrowCopies();
    try {
      scheduler.run(
          rows.declared,
          () -> {
            runInTurn(rows, copies, body);
            apply(rows, copies);
          });
    } finally {
      copies.inUse = false;
    }
  }

  <X extends Throwable> void runOpportunistically(Rows rows, Body<X> body) throws X {
    Copies copies = borrowCopies();
    try (Transaction txn = scheduler.acquire()) {
      int rowsVersion = rows.version;
      txn.declare(rows.declared).enqueue();
      boolean computed = speculate(rows, copies, body, txn);
      rows.requireUnchanged(rowsVersion);
      txn.awaitUninterruptibly();
      if (!computed || !txn.snapshotValid()) {
        runInTurn(rows, copies, body);
      }
      apply(rows, copies);
    } finally {
      copies.inUse = false;
    }
  }

  /**
   * Runs the body ahead of its turn, if a copy can be had of a state that existed.
   *
   * <p>While the snapshot is valid, no writer of these rows has ended since it was taken, so each
   * row has had at most one writer. Any that was being applied during the copy is whole once the
   * gate has been waited for. If the copy lacks a part of it, the comparison fails.
   */
  private boolean speculate(Rows rows, Copies copies, Body<?> body, Transaction txn) {
    txn.snapshot();
    load(rows, copies);
    gate.awaitApplying();
    try (Guard guard = readers.enter()) {
      if (!copies.matchStored(rows) || !txn.snapshotValid()) {
        return false;
      }
    }
    try {
      new Workspace(rows, copies, true).run(body);
      return true;
    } catch (Throwable discarded) {
      if (discarded instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      return false; // if the failure is real, it comes again when the body has its turn
    }
  }

  private <X extends Throwable> void runInTurn(Rows rows, Copies copies, Body<X> body) throws X {
    load(rows, copies);
    new Workspace(rows, copies, false).run(body);
  }

  private void load(Rows rows, Copies copies) {
    try (Guard guard = readers.enter()) {
      copies.load(rows);
    }
  }

  private void apply(Rows rows, Copies copies) {
    try (Guard applying = gate.enter()) {
      copies.apply(rows);
    }
  }

  private Copies borrowCopies() {
    WeakReference<Copies> known = spare.get();
    Copies copies = known == null ? null : known.get();
    if (copies == null) {
      copies = new Copies();
      spare.set(new WeakReference<>(copies));
    } else if (copies.inUse) {
      throw new IllegalStateException(
          "A transaction is nested in the body of another: declare all rows in the outer one");
    }
    copies.inUse = true;
    return copies;
  }
}
