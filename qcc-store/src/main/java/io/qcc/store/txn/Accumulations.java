package io.qcc.store.txn;

import io.qcc.store.core.Database;
import io.qcc.store.core.ForeignKey;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.core.TableHandle;
import io.qcc.store.page.Pager;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sync.CommitLatches;
import io.qcc.store.table.Layout;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The amounts that a transaction adds to rows which others may be accumulating too. Confined to one
 * thread.
 *
 * <p>The scheduler keeps out those rows' writers, so each stays in being and keeps its row id. But
 * its numbers change at any time, and a copy that was made without the row's latch may be stale or
 * torn. So the amounts wait here, and the slots count as unchanged, until the commit copies the
 * rows again under their latches. From then on each is an ordinary update, and its redo record
 * holds the sum.
 */
final class Accumulations {
  private final RowWriteSet rows;

  /** They are added in this order, so a sum overflows just where it would in a row that is held. */
  private final List<Addend> addends = new ArrayList<>();

  /** The index of the first accumulated row among the changes, once they are enlisted. */
  private int firstChange;

  Accumulations(RowWriteSet rows) {
    this.rows = rows;
  }

  /** Throws for a column of an enforced reference, whose next parent row nobody could declare. */
  static void requireNoReference(TableDescriptor table, int column) {
    for (ForeignKey foreignKey : table.outgoing()) {
      if (IntStream.of(foreignKey.columns()).anyMatch(each -> each == column)) {
        throw Refusal.NOT_SUPPORTED.of(
            table.name(),
            "Column "
                + Addend.nameOf(table.layout(), column)
                + " is an enforced reference, so it cannot be accumulated: declare the row to"
                + " write");
      }
    }
  }

  /**
   * Looks the accumulated rows up again, and returns whether they all exist. The scheduler's
   * snapshot leaves them out, so they may have gone or moved since a run ahead of the turn.
   */
  static boolean findAgain(Declaration declared, RowCopies copies, Pager pager) {
    KeySlots slots = declared.slots;
    return !slots.mayAccumulate()
        || IntStream.range(0, declared.size())
            .filter(declared::isAccumulate)
            .allMatch(
                slot -> {
                  pager.evictIfOverBudget();
                  pager.read(
                      () -> copies.fetchByKey(slot, slots.codes()[slot], slots.restOf(slot)));
                  return copies.exists(slot);
                });
  }

  /**
   * Returns the latches under which no accumulator can change a row that the body may read. There
   * are none if nobody had accumulated in its tables when the copies were taken.
   */
  static long latchesOfReadable(Declaration declared, RowCopies copies) {
    boolean needed = false;
    for (int number = 0; number < declared.tableCount(); number++) {
      needed |= declared.table(number).hasAccumulators;
    }
    long latches = 0;
    for (int slot = 0; needed && slot < declared.size(); slot++) {
      if (copies.exists(slot) && !declared.isAccumulate(slot)) {
        latches |= latchOf(copies, slot);
      }
    }
    return latches;
  }

  void add(TableHandle table, Addend addend) {
    if (!table.hasAccumulators) { // To store it each time would make its cache line hot.
      table.hasAccumulators = true;
    }
    addends.add(addend);
  }

  /**
   * Puts the rows among the changes, after all others, and returns their latches. Call it outside
   * any guard.
   */
  long enlist(Database database) {
    firstChange = rows.changeCount();
    long latches = 0;
    for (Addend addend : addends) {
      rows.markChanged(addend.slot(), addend.column());
    }
    for (int i = firstChange; i < rows.changeCount(); i++) {
      int slot = rows.changedSlot(i);
      Layout layout = rows.copies.tableOf(slot).layout;
      if (layout.checksRows) {
        database.rulesOf(layout); // The first call parses them, which must not be under a latch.
      }
      latches |= latchOf(rows.copies, slot);
    }
    return latches;
  }

  int firstChange() {
    return firstChange;
  }

  /**
   * Gives the copies their final values, or throws if one overflows or breaks a CHECK. Call it
   * inside a guard, and under the latches. The whole row is copied, since a CHECK may compare this
   * column with one that another transaction has just added to.
   */
  void addUp(Database database) {
    RowCopies copies = rows.copies;
    for (int i = firstChange; i < rows.changeCount(); i++) {
      int slot = rows.changedSlot(i);
      copies.fetchByRowId(slot, copies.storedRowId(slot));
    }
    for (Addend addend : addends) {
      addend.addTo(rows);
    }
    for (int i = firstChange; i < rows.changeCount(); i++) {
      RowChecker.checkCopy(database, copies, rows.changedSlot(i));
    }
  }

  private static long latchOf(RowCopies copies, int slot) {
    return CommitLatches.of(copies.tableOf(slot).id, copies.storedRowId(slot));
  }
}
