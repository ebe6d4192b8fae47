package io.qcc.store.exec;

import io.qcc.store.vector.KeyBitmap;
import io.qcc.store.vector.KeyTable;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the different keys of a join's build side from 0, and finds those of other rows. A key
 * with a NULL equals nothing, and so has no number. Immutable once it is built.
 */
interface JoinKeys {
  int NONE = KeyTable.ABSENT;

  /** Returns how many keys there are. */
  int size();

  /** Returns one thread's way to look keys up. */
  Finder newFinder();

  /** Puts the number of each row's key into an array, or {@link #NONE} if the index lacks it. */
  interface Finder {
    void find(Vector[] keys, int count, int[] out);
  }

  /**
   * Builds the fastest kind that the keys allow.
   *
   * @param bitmaps for each key that is a cell, its cells; and else null
   * @param numbers gets the number of each row's key
   */
  static JoinKeys of(
      Vector[] keys, @Nullable KeyBitmap[] bitmaps, int[] numbers, Reservation memory) {
    KeyBitmap only = keys.length == 1 ? bitmaps[0] : null;
    if (only != null && only.isExact) {
      return new RankedKeys(only, keys[0].cells, numbers, memory);
    }
    PackedKeys.Packing packing = PackedKeys.Packing.of(bitmaps, numbers.length);
    return packing != null
        ? new PackedKeys(packing, keys, numbers, memory)
        : HashedKeys.of(keys, numbers, memory);
  }
}
