package io.qcc.store.lookup;

import io.qcc.store.txn.TableAccess;
import java.nio.IntBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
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

  /** The same rows, by the columns of an order. A buffer is equal to another by its content. */
  private final Map<IntBuffer, NavigableSet<@Nullable Object[]>> byOrder = new HashMap<>();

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
    return byOrder.computeIfAbsent(IntBuffer.wrap(order), absent -> sortedBy(order));
  }

  private void takeIn(int slot) {
    if (table.storedRowIdAt(slot) >= 0) {
      hidden.add(table.storedRowIdAt(slot));
    }
    @Nullable Object[] old = bySlot.get(slot);
    if (old != null) {
      byOrder.values().forEach(rows -> rows.remove(old));
      bySlot.remove(slot);
    }
    @Nullable Object[] row = table.copyAt(slot);
    if (row != null) {
      bySlot.put(slot, row);
      byOrder.values().forEach(rows -> rows.add(row));
    }
  }

  private NavigableSet<@Nullable Object[]> sortedBy(int[] order) {
    NavigableSet<@Nullable Object[]> rows = new TreeSet<>(new RowOrder(order));
    rows.addAll(bySlot.values());
    return rows;
  }
}
