package io.qcc.store.lookup;

import io.qcc.store.txn.TableAccess;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.IntConsumer;
import org.agrona.collections.IntHashSet;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one table that a body has changed, in the place of the stored ones. A copy's key
 * never changes, so the order of the key is kept for the whole run, and only added to. Any other
 * order is made again for each statement that needs it.
 */
final class OwnRows implements Overlay {
  private final TableAccess table;
  private final int[] key;

  private final IntHashSet hidden = new IntHashSet();
  private final NavigableSet<@Nullable Object[]> byKey;
  private final IntConsumer taker = this::takeIn;

  /** How many of the transaction's changes have been taken in. */
  private int seen;

  /** By the identity of an order's array, which each step of a plan keeps. */
  private final Map<Object, NavigableSet<@Nullable Object[]>> byIndex = new HashMap<>();

  OwnRows(TableAccess table) {
    this.table = table;
    this.key = table.stored().layout.keyColumns;
    this.byKey = new TreeSet<>(new RowOrder(key));
  }

  /** Call this before each statement, since the body may have set any column. */
  void forgetIndexes() {
    byIndex.clear();
  }

  @Override
  public boolean refresh() {
    seen = table.forEachChangedSlot(seen, taker);
    return !byKey.isEmpty();
  }

  @Override
  public boolean hides(int rowId) {
    return hidden.contains(rowId);
  }

  @Override
  public NavigableSet<@Nullable Object[]> rowsIn(int[] order) {
    return Arrays.equals(order, key) ? byKey : byIndex.computeIfAbsent(order, any -> sorted(order));
  }

  @Override
  public @Nullable Object @Nullable [] resolve(@Nullable Object[] row) {
    return table.copyAt(~((Long) Objects.requireNonNull(row[row.length - 1])).intValue());
  }

  private void takeIn(int slot) {
    byKey.add(table.valuesAt(slot));
    if (table.storedRowIdAt(slot) >= 0) {
      hidden.add(table.storedRowIdAt(slot));
    }
  }

  private NavigableSet<@Nullable Object[]> sorted(int[] order) {
    NavigableSet<@Nullable Object[]> rows = new TreeSet<>(new RowOrder(order));
    byKey.stream().map(this::resolve).filter(Objects::nonNull).forEach(rows::add);
    return rows;
  }
}
