package io.qcc.store.draft;

import io.qcc.store.lookup.RowOrder;
import io.qcc.store.lookup.Search;
import java.nio.IntBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The rows of a table that a draft has changed, in each order that has been searched since. */
final class OwnVersions {
  private final Collection<DraftRow> all;

  /** A buffer is equal to another by its content. */
  private final Map<IntBuffer, NavigableSet<@Nullable Object[]>> byOrder = new HashMap<>();

  /** Takes a live collection of all the table's rows in the draft. */
  OwnVersions(Collection<DraftRow> all) {
    this.all = all;
  }

  Iterator<@Nullable Object[]> find(Search search, int width) {
    return RowOrder.within(
        search, width, byOrder.computeIfAbsent(IntBuffer.wrap(search.order()), this::sortedBy));
  }

  void beforeChange(DraftRow row) {
    if (row.isChanged() && row.current != null) {
      byOrder.values().forEach(sorted -> sorted.remove(row.current));
    }
  }

  void afterChange(DraftRow row) {
    byOrder.values().forEach(sorted -> addTo(sorted, row));
  }

  private NavigableSet<@Nullable Object[]> sortedBy(IntBuffer order) {
    NavigableSet<@Nullable Object[]> sorted = new TreeSet<>(new RowOrder(order.array()));
    all.forEach(row -> addTo(sorted, row));
    return sorted;
  }

  private static void addTo(NavigableSet<@Nullable Object[]> sorted, DraftRow row) {
    if (row.isChanged() && row.current != null) {
      sorted.add(row.current);
    }
  }
}
