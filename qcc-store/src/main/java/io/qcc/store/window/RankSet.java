package io.qcc.store.window;

import io.qcc.store.vector.Reservation;

/** A set of small numbers that finds its n-th least: a bitmap with a Fenwick tree of counts. */
final class RankSet {
  private final long[] words;

  /** Element {@code i} counts the members in the {@code i & -i} words before word {@code i}. */
  private final int[] tree;

  private int size;

  RankSet(int limit, Reservation memory) {
    this.words = memory.longs(limit / Long.SIZE + 1);
    this.tree = memory.ints(words.length);
  }

  int size() {
    return size;
  }

  /** Adds a number that it lacks, with a sign of 1, or takes out one that it has, with -1. */
  void update(int number, int sign) {
    int word = number / Long.SIZE;
    words[word] ^= 1L << number;
    size += sign;
    for (int i = word + 1; i < tree.length; i += i & -i) {
      tree[i] += sign;
    }
  }

  /** Returns the member that has so many lesser ones. */
  int select(int index) {
    int word = 0;
    int left = index;
    for (int step = Integer.highestOneBit(tree.length); step > 0; step >>= 1) {
      if (word + step < tree.length && tree[word + step] <= left) {
        word += step;
        left -= tree[word];
      }
    }
    int bit = 0;
    for (int step = Long.SIZE / 2; step > 0; step >>= 1) {
      int below = Long.bitCount((words[word] >>> bit) & ((1L << step) - 1));
      if (below <= left) {
        bit += step;
        left -= below;
      }
    }
    return word * Long.SIZE + bit;
  }
}
