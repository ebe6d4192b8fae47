package io.qcc.store.txn;

import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.store.core.Catalog;

/**
 * The markers of a table as a whole, which is the empty one of its {@link Prefixes}. Each of the
 * two is split into stripes, so that there is no single queue which all must share. Whoever
 * declares rows reads one stripe, and whoever declares the table takes all.
 */
final class TableStripes {
  /** The stripes of each marker. */
  static final int COUNT = 8;

  private static final long FIRST = Long.MIN_VALUE / 2;

  /** Keeps the stripes in different cache lines of the scheduler's table. */
  private static final int GAP = 1031;

  private TableStripes() {}

  /** Returns the key code that stands for a stripe. It is far from the keys that users have. */
  static long codeOf(int stripe, boolean ofWriters) {
    return FIRST + (long) (ofWriters ? COUNT + stripe : stripe) * GAP;
  }

  static boolean isStripe(long code) {
    return code >= FIRST && code <= codeOf(COUNT - 1, true);
  }

  static int ofCurrentThread() {
    return (int) Thread.currentThread().getId() & (COUNT - 1);
  }

  /** Declares all stripes of one of a table's markers. */
  static void putAll(Declaration declared, int number, boolean ofWriters, KeySlots.Mode mode) {
    for (int stripe = 0; stripe < COUNT; stripe++) {
      declared.putMarker(number, codeOf(stripe, ofWriters), mode);
    }
  }

  /** Returns the keys that take some names whole, whether or not the catalog has those. */
  static Keys keysOf(HeldNames names, Catalog catalog) {
    Keys keys = Keys.create();
    ((DeclaredKeys) keys).explainBy(new WholeTablesLegend(names, catalog));
    for (long base : catalog.keyBasesOf(names.written())) {
      for (int stripe = 0; stripe < COUNT; stripe++) {
        keys.write(base + codeOf(stripe, false)).write(base + codeOf(stripe, true));
      }
    }
    for (long base : catalog.keyBasesOf(names.read())) {
      for (int stripe = 0; stripe < COUNT; stripe++) {
        keys.accumulate(base + codeOf(stripe, true));
      }
    }
    return keys;
  }
}
