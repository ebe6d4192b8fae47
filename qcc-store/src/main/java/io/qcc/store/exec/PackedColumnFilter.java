package io.qcc.store.exec;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.SelectionVector;
import io.qcc.store.table.TableVersion;
import io.qcc.store.vector.KeyBitmap;
import java.util.Comparator;
import java.util.function.BiConsumer;

/**
 * The first steps of a scan, which test a column while it is still packed. They cannot fail, so
 * they run in the order of how few rows they have passed. Confined to one thread.
 */
final class PackedColumnFilter {
  static final Comparator<PackedColumnFilter> FINEST_FIRST =
      Comparator.comparingDouble(PackedColumnFilter::passRate);

  private final ColumnPages column;
  private final BiConsumer<SelectionVector, PackedPage> test;
  private long seen = 1;
  private long passed;

  private PackedColumnFilter(ColumnPages column, BiConsumer<SelectionVector, PackedPage> test) {
    this.column = column;
    this.test = test;
  }

  static PackedColumnFilter of(Zone zone, TableVersion table) {
    return new PackedColumnFilter(
        table.columns[zone.column()],
        (rows, page) -> rows.keepWithin(page, zone.low(), zone.high()));
  }

  static PackedColumnFilter of(Demand.KeyFilter filter, TableVersion table) {
    KeyBitmap keys = filter.bitmap();
    return new PackedColumnFilter(
        table.columns[filter.column().column()],
        (rows, page) -> {
          rows.keepSet(page, keys.words, keys.least);
          // A cell outside the keys' range has wrapped around to some bit.
          if (page.min < keys.least || page.max > keys.greatest) {
            rows.keepWithin(page, keys.least, keys.greatest);
          }
        });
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
