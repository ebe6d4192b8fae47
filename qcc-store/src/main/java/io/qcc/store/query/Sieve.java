package io.qcc.store.query;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.SelectionVector;
import java.util.Comparator;
import java.util.function.BiConsumer;

/**
 * The first steps of a scan, which test a column of the root while it is still packed. They cannot
 * fail, so they run in the order of how few rows they have passed. Confined to one thread.
 */
final class Sieve {
  static final Comparator<Sieve> FINEST_FIRST =
      Comparator.comparingDouble(sieve -> (double) sieve.passed / sieve.seen);

  private final ColumnPages column;
  private final BiConsumer<SelectionVector, PackedPage> test;
  private long seen = 1;
  private long passed;

  Sieve(ColumnPages column, BiConsumer<SelectionVector, PackedPage> test) {
    this.column = column;
    this.test = test;
  }

  void sift(int page, SelectionVector rows) {
    seen += rows.count();
    test.accept(rows, column.packed(page));
    passed += rows.count();
  }
}
