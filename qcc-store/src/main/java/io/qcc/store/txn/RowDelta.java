package io.qcc.store.txn;

import io.qcc.store.page.Pager;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowKey;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The changes that a {@link RowWriteSet} holds for one table. */
final class RowDelta implements TableDelta {
  private final RowWriteSet rows;
  private final RowCopies copies;
  private final Pager pager;
  private final int[] slots;
  private final Set<RowKey> deletedKeys;

  /** The slots are the table's changed ones. */
  RowDelta(RowWriteSet rows, int[] slots, Pager pager) {
    this.rows = rows;
    this.copies = rows.copies;
    this.pager = pager;
    this.slots = slots;
    this.deletedKeys = rows.insertsOrDeletes() ? findDeletedKeys() : Set.of();
  }

  @Override
  public void forEachWrittenReference(int[] columns, ReferenceVisitor visitor) {
    for (int slot : slots) {
      if (setsAny(slot, columns)) {
        visitor.visit(
            isStored(slot) ? storedKeyIn(slot, columns) : null,
            copies.exists(slot) ? copies.keyIn(slot, columns) : null);
      }
    }
  }

  @Override
  public IntPredicate writtenRows(int[] columns) {
    RoaringBitmap rowIds = new RoaringBitmap();
    for (int slot : slots) {
      if (isStored(slot) && setsAny(slot, columns)) {
        rowIds.add(copies.storedRowId(slot));
      }
    }
    return rowIds::contains;
  }

  @Override
  public boolean mayRemoveKeys() {
    return !deletedKeys.isEmpty();
  }

  @Override
  public int removedKeyCount() {
    return deletedKeys.size();
  }

  @Override
  public boolean allRemovedKeysMatch(Predicate<RowKey> test) {
    return deletedKeys.stream().allMatch(test);
  }

  @Override
  public boolean removes(RowKey key) {
    return deletedKeys.contains(key);
  }

  private Set<RowKey> findDeletedKeys() {
    Set<RowKey> keys = new HashSet<>();
    for (int slot : slots) {
      Layout layout = copies.tableOf(slot).layout;
      if (layout.hasKey() && !copies.exists(slot) && isStored(slot)) {
        keys.add(copies.keyIn(slot, layout.keyColumns));
      }
    }
    return keys;
  }

  private boolean isStored(int slot) {
    return copies.storedRowId(slot) != RowCopies.NOT_STORED;
  }

  private @Nullable RowKey storedKeyIn(int slot, int[] columns) {
    return pager.reading(() -> copies.tableOf(slot).keyAt(copies.storedRowId(slot), columns));
  }

  private boolean setsAny(int slot, int[] columns) {
    for (int column : columns) {
      if (rows.isChanged(slot, column)) {
        return true;
      }
    }
    return false;
  }
}
