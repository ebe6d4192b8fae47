package io.qcc.store.txn;

import io.qcc.store.core.ForeignKey;
import io.qcc.store.page.Pager;
import io.qcc.store.table.KeyRange;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Searches a table for rows that still refer to removed keys, by an order that leads with the
 * reference's columns. It takes no snapshot, and need not hold the table.
 *
 * <p>No row can start to refer to such a key meanwhile, as {@link ForeignKeyChecker} explains. One
 * that goes on referring to it may move within the order, but {@code findRow} misses none of those.
 * A fork may take the table's place, so each look-up takes the table that is current in its guard.
 */
final class ChildLookup {
  /** A look-up costs about as much as scanning this many rows. */
  private static final int ROWS_PER_LOOKUP = 32;

  /** So few are always looked up, since even a short scan pauses the commits for its snapshot. */
  private static final int FEW_KEYS = 1024;

  private final ForeignKey foreignKey;
  private final @Nullable TableFork fork;
  private final IntPredicate counts;

  // The table that was last searched, and its order for the reference or null.
  private @Nullable LiveTable searched;
  private int @Nullable [] order;

  /**
   * Searches the transaction's fork of the child, if it has one, and else the committed rows.
   *
   * @param isWritten tells the committed rows whose references the transaction replaces
   */
  ChildLookup(ForeignKey foreignKey, @Nullable TableFork fork, IntPredicate isWritten) {
    this.foreignKey = foreignKey;
    this.fork = fork;
    this.counts = fork != null ? rowId -> true : isWritten.negate();
  }

  /** Throws if a row refers to a removed key. It returns false if a scan must decide instead. */
  boolean check(TableDelta parent) {
    Pager pager = foreignKey.child().database.pager;
    long keys = parent.removedKeyCount();
    LiveTable child = child();
    return orderIn(child) != null
        && (keys <= FEW_KEYS || keys * ROWS_PER_LOOKUP < child.end())
        && parent.allRemovedKeysMatch(
            key -> {
              pager.evictIfOverBudget();
              return pager.reading(() -> lookUp(key));
            });
  }

  /** Returns false if the order has just been dropped. */
  private boolean lookUp(RowKey key) {
    LiveTable child = child();
    int[] leading = orderIn(child);
    if (leading != null
        && child.findRow(leading, KeyRange.of(key, foreignKey.columns(), leading), counts) >= 0) {
      throw Violations.danglingReference(foreignKey, key);
    }
    return leading != null;
  }

  private LiveTable child() {
    return fork != null ? fork.table : foreignKey.child().state();
  }

  private int @Nullable [] orderIn(LiveTable child) {
    if (child != searched) {
      searched = child;
      order = child.orderLeadingWith(foreignKey.columns());
    }
    return order;
  }
}
