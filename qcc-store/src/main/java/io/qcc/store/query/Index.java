package io.qcc.store.query;

import io.qcc.store.page.Page;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.table.TableVersion;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.roaringbitmap.RoaringBitmap;

/**
 * An index of one image of a table. Immutable.
 *
 * <p>It serves any other image too: a page that the two share has the same content, and every row
 * of the other pages is a candidate. So writers never touch an index, and it agrees with every
 * snapshot.
 */
final class Index {
  /** The pages that searches have had to take whole, which pay for the next build. */
  final AtomicLong stalePagesRead = new AtomicLong();

  final IndexDefinition definition;
  final TableVersion base;
  private final List<Integer> columns;
  private final Ranks[] ranks;

  /** If it is inverted, the rows of each rank; if it is ordered, the positions in order. */
  private final RoaringBitmap[] rowsByRank;

  private final int[] order;

  Index(TableVersion base, IndexDefinition definition, Context context) {
    this.definition = definition;
    this.base = base;
    this.columns = definition.columns();
    long bytes = bytesToBuild(base, definition);
    context.budget().charge(bytes);
    this.ranks =
        columns.stream().map(column -> new Ranks(base, column, context)).toArray(Ranks[]::new);
    int[] sorted = IntStream.range(0, base.end()).toArray();
    for (int column = ranks.length - 1; column >= 0; column--) {
      sorted = sortedBy(ranks[column], sorted);
    }
    this.order = definition.inverted() ? new int[0] : sorted;
    this.rowsByRank = new RoaringBitmap[definition.inverted() ? ranks[0].count + 1 : 0];
    Arrays.setAll(rowsByRank, rank -> new RoaringBitmap());
    for (int i = 0; definition.inverted() && i < sorted.length; i++) {
      rowsByRank[ranks[0].ofRow[sorted[i]]].add(sorted[i]);
    }
    context.budget().charge(-bytes);
  }

  static long bytesToBuild(TableVersion table, IndexDefinition definition) {
    return table.end() * (20L + 12L * definition.columns().size());
  }

  /** Returns at least the rows of an image that meet some alternatives on each leading column. */
  RoaringBitmap search(TableVersion image, List<List<Bounds>> wanted) {
    RoaringBitmap rows = new RoaringBitmap();
    if (rowsByRank.length == 0) {
      narrow(wanted, 0, 0, order.length, rows);
    } else {
      for (Bounds bounds : wanted.get(0)) {
        IntStream.range(ranks[0].firstWithin(bounds), ranks[0].firstAbove(bounds))
            .forEach(rank -> rows.or(rowsByRank[rank]));
      }
    }
    BitSet stale = new BitSet();
    columns.forEach(column -> base.columns[column].addDifferences(image.columns[column], stale));
    stale.stream().forEach(page -> rows.add((long) page << Page.SHIFT, (page + 1L) << Page.SHIFT));
    stalePagesRead.addAndGet(stale.cardinality());
    return rows;
  }

  private void narrow(List<List<Bounds>> wanted, int column, int from, int to, RoaringBitmap rows) {
    if (column == wanted.size() || from >= to) {
      IntStream.range(from, to).forEach(i -> rows.add(order[i]));
      return;
    }
    int[] ofRow = ranks[column].ofRow;
    for (Bounds bounds : wanted.get(column)) {
      int first = ranks[column].firstWithin(bounds);
      int above = ranks[column].firstAbove(bounds);
      narrow(
          wanted,
          column + 1,
          Ranks.firstWhere(from, to, i -> ofRow[order[i]] >= first),
          Ranks.firstWhere(from, to, i -> ofRow[order[i]] >= above),
          rows);
    }
  }

  /** A counting sort, which is stable. */
  private static int[] sortedBy(Ranks ranks, int[] rowIds) {
    int[] starts = new int[ranks.count + 2];
    for (int rowId : rowIds) {
      starts[ranks.ofRow[rowId] + 1]++;
    }
    for (int rank = 1; rank < starts.length; rank++) {
      starts[rank] += starts[rank - 1];
    }
    int[] sorted = new int[rowIds.length];
    for (int rowId : rowIds) {
      sorted[starts[ranks.ofRow[rowId]]++] = rowId;
    }
    return sorted;
  }
}
