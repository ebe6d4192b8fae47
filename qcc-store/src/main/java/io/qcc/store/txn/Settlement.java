package io.qcc.store.txn;

import io.qcc.store.core.Database;
import io.qcc.store.sync.CommitLatches;
import org.jspecify.annotations.Nullable;

/**
 * The part of one commit that its keys do not protect: the sums of its {@link Accumulations}, and
 * whether its {@link UniqueValues} are free. Confined to one thread.
 *
 * <p>Each accumulated row has one of the {@link CommitLatches}, and so has each unique value. A
 * commit holds those of the rows that it accumulates, and of the values that it takes or frees,
 * from before it settles until it is logged and applied. It follows that:
 *
 * <ul>
 *   <li>What it finds is the outcome of whole commits, and stays true until it is applied itself.
 *       An index moves a row from its old value to its new one in one step, so the rows that move
 *       between other values do not disturb the search.
 *   <li>Commits that share a row or a value are logged in the order in which they settle. So every
 *       prefix of the log, which is what a crash or a snapshot leaves, has right sums and no value
 *       twice.
 *   <li>A transaction holds all its keys and all its latches at the moment when it settles, be it
 *       refused or not. The order of those moments is a serial order, and agrees with real time.
 *   <li>What refuses a commit has been logged. Its caller waits for the flush of all that was
 *       logged when its turn ended, and so is never refused for something that a crash undoes.
 * </ul>
 *
 * <p>The latches are taken inside the guard for writing. So a holder has passed the barrier, and
 * waits for no pause, eviction, key or flush.
 */
final class Settlement {
  private final Database database;
  private final RowWriteSet rows;
  private final @Nullable Accumulations accumulations;
  private @Nullable UniqueValues values;
  private long latches;

  /** Why the transaction is refused, if that is for what it sets or adds. */
  private @Nullable RuntimeException violation;

  private Settlement(Database database, RowWriteSet rows) {
    this.database = database;
    this.rows = rows;
    this.accumulations = rows.accumulations();
  }

  /** Returns null if a write set cannot have anything to settle. Call it outside any guard. */
  static @Nullable Settlement of(Database database, RowWriteSet rows) {
    return rows.accumulations() != null || (!rows.isEmpty() && anyHasUniques(rows.copies))
        ? new Settlement(database, rows)
        : null;
  }

  /**
   * Works out the latches, outside any guard.
   *
   * @return false if the transaction repeats a value by itself
   */
  boolean prepare() {
    try {
      for (int i = 0; i < rows.changeCount(); i++) {
        int slot = rows.changedSlot(i);
        if (UniqueValues.mayChangeIn(rows, slot)) {
          database.pager.evictIfOverBudget();
          database.pager.read(() -> values().collect(slot));
        }
      }
    } catch (RuntimeException e) {
      violation = e;
      return false;
    }
    latches = values == null ? 0 : values.latches();
    if (accumulations != null) {
      latches |= accumulations.enlist(database);
      for (int i = accumulations.firstChange(); i < rows.changeCount(); i++) {
        // Such a row's next value is not known until its latch is held, and then it is too late.
        latches |= UniqueValues.mayChangeIn(rows, rows.changedSlot(i)) ? CommitLatches.ALL : 0;
      }
    }
    return true;
  }

  long latches() {
    return latches;
  }

  /** Throws the {@link #violation}, if there is one. Call it inside a guard, under the latches. */
  void settle() {
    try {
      if (accumulations != null) {
        accumulations.addUp(database);
        for (int i = accumulations.firstChange(); i < rows.changeCount(); i++) {
          if (UniqueValues.mayChangeIn(rows, rows.changedSlot(i))) {
            values().collect(rows.changedSlot(i));
          }
        }
      }
      if (values != null) {
        values.requireFree();
      }
    } catch (RuntimeException e) {
      violation = e;
      throw e;
    }
  }

  @Nullable RuntimeException violation() {
    return violation;
  }

  private UniqueValues values() {
    if (values == null) {
      values = new UniqueValues(rows);
    }
    return values;
  }

  private static boolean anyHasUniques(RowCopies copies) {
    for (int number = 0; number < copies.tableCount(); number++) {
      if (!copies.table(number).layout.uniques.isEmpty()) {
        return true;
      }
    }
    return false;
  }
}
