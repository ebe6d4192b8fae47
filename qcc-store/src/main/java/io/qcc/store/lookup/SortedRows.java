package io.qcc.store.lookup;

import java.nio.IntBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's changed rows of one table, in each order that has been searched. An order is
 * sorted at its first search, and then follows each change. Confined to one thread.
 */
public final class SortedRows {
  private final Supplier<Stream<@Nullable Object[]>> all;

  /** A buffer is equal to another by its content. */
  private final Map<IntBuffer, NavigableSet<@Nullable Object[]>> byOrder = new HashMap<>();

  /** The supplier gives all the rows as they are when it is asked. */
  public SortedRows(Supplier<Stream<@Nullable Object[]>> all) {
    this.all = all;
  }

  public NavigableSet<@Nullable Object[]> in(int[] order) {
    return byOrder.computeIfAbsent(IntBuffer.wrap(order), absent -> sortedBy(order));
  }

  /** Takes in a change of one row. Either version is null for no row. */
  public void replace(@Nullable Object @Nullable [] before, @Nullable Object @Nullable [] after) {
    for (NavigableSet<@Nullable Object[]> rows : byOrder.values()) {
      if (before != null) {
        rows.remove(before);
      }
      if (after != null) {
        rows.add(after);
      }
    }
  }

  private NavigableSet<@Nullable Object[]> sortedBy(int[] order) {
    NavigableSet<@Nullable Object[]> rows = new TreeSet<>(new RowOrder(order));
    all.get().forEach(rows::add);
    return rows;
  }
}
