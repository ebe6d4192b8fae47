package io.qcc.store.lookup;

import io.qcc.store.txn.TableAccess;
import java.util.NavigableSet;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.IntHashSet;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one table that a body has changed, in the place of the stored ones. They are kept in
 * each order that has been searched, so a statement pays only for the changes since the last one.
 */
final class OwnRows implements Overlay {
  private final TableAccess table;
  private final IntHashSet hidden = new IntHashSet();

  /** The changed rows that exist, as of the last refresh. */
  private final Int2ObjectHashMap<@Nullable Object[]> bySlot = new Int2ObjectHashMap<>();

  private final SortedRows sorted = new SortedRows(() -> bySlot.values().stream());

  /** The slots that have changed since the last refresh. */
  private IntHashSet stale = new IntHashSet();

  OwnRows(TableAccess table) {
    this.table = table;
    table.watchChanges(slot -> stale.add(slot));
  }

  @Override
  public boolean refresh() {
    if (!stale.isEmpty()) {
      stale.forEachInt(this::takeIn);
      stale = new IntHashSet(); // To clear it would cost as much as the most that it ever held.
    }
    return !bySlot.isEmpty() || !hidden.isEmpty();
  }

  @Override
  public boolean hides(int rowId) {
    return hidden.contains(rowId);
  }

  @Override
  public NavigableSet<@Nullable Object[]> rowsIn(int[] order) {
    return sorted.in(order);
  }

  private void takeIn(int slot) {
    if (table.storedRowIdAt(slot) >= 0) {
      hidden.add(table.storedRowIdAt(slot));
    }
    @Nullable Object[] row = table.copyAt(slot);
    sorted.replace(row == null ? bySlot.remove(slot) : bySlot.put(slot, row), row);
  }
}
