package io.qcc.store.txn;

import io.qcc.store.sync.CommitLatches;
import io.qcc.store.table.KeyRange;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.UniqueColumns;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The values of UNIQUE constraints that a transaction's copies take and free. One that has a NULL
 * in it is no value, and nor is one that a row keeps. Confined to one thread.
 */
final class UniqueValues {
  private final RowWriteSet rows;

  /** They are in the order of the changes, so a failure names the same one in every run. */
  private final Set<Value> taken = new LinkedHashSet<>();

  private final Set<Value> freed = new HashSet<>();
  private long latches;

  UniqueValues(RowWriteSet rows) {
    this.rows = rows;
  }

  /** Returns false if it is certain that a slot's changes leave all its values as they are. */
  static boolean mayChangeIn(RowWriteSet rows, int slot) {
    for (UniqueColumns unique : rows.copies.tableOf(slot).layout.uniques) {
      if (rows.isAnyChanged(slot, unique.columns())) {
        return true;
      }
    }
    return false;
  }

  /**
   * Adds the values of a changed slot, or throws if another slot has taken one of them. Call it
   * inside a guard, while nobody else can change the row.
   */
  void collect(int slot) {
    RowCopies copies = rows.copies;
    LiveTable table = copies.tableOf(slot);
    int rowId = copies.storedRowId(slot);
    for (UniqueColumns unique : table.layout.uniques) {
      if (rows.isAnyChanged(slot, unique.columns())) {
        replace(
            table,
            unique,
            rowId == RowCopies.NOT_STORED ? null : table.keyAt(rowId, unique.columns()),
            copies.exists(slot) ? copies.keyIn(slot, unique.columns()) : null);
      }
    }
  }

  /** Returns the latches of all the values that it takes or frees. */
  long latches() {
    return latches;
  }

  /**
   * Throws if a value that it takes is another row's. Call it inside a guard, and under the
   * latches. At most one stored row has a value, so one that it also frees needs no search.
   */
  void requireFree() {
    for (Value value : taken) {
      if (!freed.contains(value) && value.isStored()) {
        throw Violations.duplicateValue(value.table.layout, value.unique, value.key);
      }
    }
  }

  private void replace(
      LiveTable table, UniqueColumns unique, @Nullable RowKey before, @Nullable RowKey after) {
    if (Objects.equals(before, after)) {
      return;
    }
    if (before != null) {
      freed.add(new Value(table, unique, before));
      latches |= CommitLatches.of(table.id, before.hash);
    }
    if (after != null) {
      if (!taken.add(new Value(table, unique, after))) {
        throw Violations.duplicateValue(table.layout, unique, after);
      }
      latches |= CommitLatches.of(table.id, after.hash);
    }
  }

  private record Value(LiveTable table, UniqueColumns unique, RowKey key) {
    boolean isStored() {
      return table.findRow(unique.columns(), KeyRange.of(key), rowId -> true) >= 0;
    }
  }
}
