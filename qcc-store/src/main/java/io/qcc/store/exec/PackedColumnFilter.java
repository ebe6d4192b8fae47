package io.qcc.store.exec;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.SelectionVector;
import io.qcc.store.table.TableVersion;
import io.qcc.store.vector.KeyBitmap;
import java.util.Comparator;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * The first steps of a scan, which test a column while it is still packed. They cannot fail, so
 * they run in the order of their cost for each row that they drop. Confined to one thread.
 */
final class PackedColumnFilter {
  static final Comparator<PackedColumnFilter> CHEAPEST_FIRST =
      Comparator.comparingDouble(filter -> filter.cost / (1 - filter.passRate()));

  private static final int COST_OF_RANGE = 1;
  private static final int COST_OF_KEYS = 2;
  private static final int MAX_MARKS = 1 << 18;

  private final ColumnPages column;
  private final BiConsumer<SelectionVector, PackedPage> test;
  private final int cost;
  private long seen = 1;
  private long passed;

  private PackedColumnFilter(
      int cost, ColumnPages column, BiConsumer<SelectionVector, PackedPage> test) {
    this.column = column;
    this.test = test;
    this.cost = cost;
  }

  static PackedColumnFilter of(Zone zone, TableVersion table) {
    return new PackedColumnFilter(
        COST_OF_RANGE,
        table.columns[zone.column()],
        (rows, page) -> rows.keepWithin(page, zone.low(), zone.high()));
  }

  /** Returns what makes one for each thread. */
  static Supplier<PackedColumnFilter> of(Demand.KeyFilter filter, TableVersion table) {
    KeyBitmap keys = filter.bitmap();
    byte[] marks =
        keys.words.length * (long) Long.SIZE <= Math.min(MAX_MARKS, table.rowCount / 8)
            ? keys.toBytes()
            : null;
    BiConsumer<SelectionVector, PackedPage> test =
        (rows, page) -> {
          if (marks != null) {
            rows.keepMarked(page, marks, keys.least);
          } else {
            rows.keepSet(page, keys.words, keys.least);
          }
          // A cell outside the keys' range has wrapped around to some bit.
          if (rows.count() > 0) {
            rows.keepWithin(page, keys.least, keys.greatest);
          }
        };
    return () ->
        new PackedColumnFilter(COST_OF_KEYS, table.columns[filter.column().column()], test);
  }

  void apply(int page, SelectionVector rows) {
    seen += rows.count();
    test.accept(rows, column.packed(page));
    passed += rows.count();
  }

  double passRate() {
    return (double) passed / seen;
  }
}
