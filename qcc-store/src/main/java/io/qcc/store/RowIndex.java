package io.qcc.store;

import java.util.concurrent.atomic.AtomicLongArray;

/** Maps a key to its row's position. Look-ups take no lock; one thread at a time adds. */
final class RowIndex {
  /** Pairs of a key and its position plus one, which is written last. At most half full. */
  private volatile AtomicLongArray pairs = new AtomicLongArray(32);

  private int size;

  /** As long as keys count up from the first, they need no table. Written before the count. */
  private long firstKey;

  private volatile int consecutive;

  /** Returns the position, or -1. */
  int positionOf(long key) {
    int run = consecutive;
    if (Long.compareUnsigned(key - firstKey, run) < 0) {
      return (int) (key - firstKey);
    }
    AtomicLongArray table = pairs;
    for (int at = home(key, table); ; at = (at + 2) & (table.length() - 1)) {
      long position = table.getAcquire(at + 1) - 1;
      if (position < 0 || table.getPlain(at) == key) {
        return (int) position;
      }
    }
  }

  void add(long key, int position) {
    if (position == 0) {
      firstKey = key;
    }
    if (position == consecutive && key == firstKey + position) {
      consecutive = position + 1;
      return;
    }
    if (++size * 4L > pairs.length()) {
      AtomicLongArray grown = new AtomicLongArray(pairs.length() * 2);
      for (int at = 0; at < pairs.length(); at += 2) {
        if (pairs.getPlain(at + 1) != 0) {
          put(grown, pairs.getPlain(at), pairs.getPlain(at + 1));
        }
      }
      pairs = grown;
    }
    put(pairs, key, position + 1L);
  }

  private static int hash(long key) {
    long mixed = key * 0x9e3779b97f4a7c15L;
    return (int) (((mixed ^ (mixed >>> 32)) * 0x9e3779b97f4a7c15L) >>> 32);
  }

  private static void put(AtomicLongArray table, long key, long positionPlusOne) {
    int at = home(key, table);
    while (table.getPlain(at + 1) != 0) {
      at = (at + 2) & (table.length() - 1);
    }
    table.setPlain(at, key);
    table.setRelease(at + 1, positionPlusOne);
  }

  private static int home(long key, AtomicLongArray table) {
    return hash(key) * 2 & (table.length() - 1);
  }
}
