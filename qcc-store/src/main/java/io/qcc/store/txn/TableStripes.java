package io.qcc.store.txn;

import io.qcc.api.Keys;
import io.qcc.store.core.TableHandle;
import java.util.Collection;

/**
 * The keys in the scheduler that stand for a table as a whole, as intention locks do.
 *
 * <p>Whoever declares rows of a table also reads one of its stripes, and whoever takes the whole
 * table writes all of them. That rules out phantoms, with no single queue that all must share.
 */
final class TableStripes {
  static final int COUNT = 8;

  /** Keeps the stripes in different cache lines of the scheduler's table. */
  private static final int GAP = 1031;

  private TableStripes() {}

  /** Returns the key code that stands for a stripe. It is far from the keys that users have. */
  static long codeOf(int stripe) {
    return Long.MIN_VALUE / 2 + (long) stripe * GAP;
  }

  static int ofCurrentThread() {
    return (int) Thread.currentThread().getId() & (COUNT - 1);
  }

  /** Returns the keys that take some tables whole, whether or not those exist. */
  static Keys writingAll(Collection<String> tables) {
    Keys keys = Keys.create();
    for (String table : tables) {
      long base = TableHandle.keyBaseOf(table);
      for (int stripe = 0; stripe < COUNT; stripe++) {
        keys.write(base + codeOf(stripe));
      }
    }
    return keys;
  }
}
