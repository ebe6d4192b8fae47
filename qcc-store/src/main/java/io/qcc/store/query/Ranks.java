package io.qcc.store.query;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Type;
import io.qcc.store.table.TableVersion;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A column's distinct values in order, and each row's place among them. NULL comes last. */
final class Ranks {
  /** By row id. */
  final int[] ofRow;

  /** The number of distinct values, which is the rank of NULL. */
  final int count;

  private final IntFunction<@Nullable Object> values;

  Ranks(TableVersion table, int column, Context context) {
    ColumnPages pages = table.columns[column];
    Type type = table.layout.types[column];
    ofRow = new int[table.end()];
    if (pages.holdsObjects) {
      Map<Object, Integer> ranks = new HashMap<>();
      forEach(pages, context, (page, rowId) -> ranks.put(page.object(Page.offsetOf(rowId)), 0));
      Object[] sorted =
          ranks.keySet().stream().filter(Objects::nonNull).sorted(Values::compare).toArray();
      count = sorted.length;
      IntStream.rangeClosed(0, count)
          .forEach(rank -> ranks.put(rank < count ? sorted[rank] : null, rank));
      forEach(
          pages,
          context,
          (page, rowId) ->
              ofRow[rowId] = ranks.getOrDefault(page.object(Page.offsetOf(rowId)), count));
      values = rank -> sorted[rank];
    } else {
      long[] cells = new long[ofRow.length];
      forEach(pages, context, (page, rowId) -> cells[rowId] = page.cell(Page.offsetOf(rowId)));
      long[] sorted = distinctOf(cells.clone());
      count = sorted.length;
      Arrays.setAll(
          ofRow,
          rowId -> cells[rowId] == Cells.NULL ? count : Arrays.binarySearch(sorted, cells[rowId]));
      values = rank -> Cells.toValue(type, sorted[rank]);
    }
  }

  int firstWithin(Bounds bounds) {
    return firstWhere(0, count, rank -> !bounds.isBelow(values.apply(rank)));
  }

  int firstAbove(Bounds bounds) {
    return firstWhere(0, count, rank -> bounds.isAbove(values.apply(rank)));
  }

  /** Bisects for the first index from which on a test holds. */
  static int firstWhere(int from, int to, IntPredicate test) {
    int low = from;
    int high = to;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (test.test(middle)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  private void forEach(ColumnPages pages, Context context, ObjIntConsumer<PackedPage> visitor) {
    for (int first = 0; first < ofRow.length; first += Page.CELLS) {
      context.budget().check();
      context.snapshot().pager.evictIfOverBudget();
      PackedPage page = pages.packed(first >>> Page.SHIFT);
      for (int rowId = first; rowId < Math.min(ofRow.length, first + Page.CELLS); rowId++) {
        visitor.accept(page, rowId);
      }
    }
  }

  private static long[] distinctOf(long[] cells) {
    Arrays.sort(cells);
    return IntStream.range(0, cells.length)
        .filter(i -> cells[i] != (i == 0 ? Cells.NULL : cells[i - 1]))
        .mapToLong(i -> cells[i])
        .toArray();
  }
}
