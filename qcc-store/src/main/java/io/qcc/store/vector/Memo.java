package io.qcc.store.vector;

import java.util.Arrays;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A direct-mapped cache of a function of one vector, so that it is computed once for each entry of
 * a dictionary, and seldom again for a cell that repeats. Confined to one thread.
 */
public final class Memo {
  private static final int MAX_SLOTS = 1 << 13;

  /** A key and then its result, for each slot. */
  private long[] table = {};

  private @Nullable Dictionary dictionary;
  private int scale;

  /** It is added to a code, and is new for each dictionary, so that the table needs no clearing. */
  private long stamp;

  /** Puts the results for some rows into an array. The function takes a row of the input. */
  public void map(
      Vector input, int start, int count, long[] out, int at, IntToLongFunction function) {
    adaptTo(input, count);
    long[] cells = input.cells;
    long[] known = table;
    long added = stamp;
    int mask = known.length / 2 - 1;
    for (int i = 0; i < count; i++) {
      long key = cells[start + i] + added;
      // A double varies in its high bits, and NULL must not share the slot of code 0.
      int slot = 2 * ((int) (key ^ key >> 63 ^ key >>> 44) & mask);
      if (known[slot] != key) {
        known[slot + 1] = function.applyAsLong(start + i);
        known[slot] = key;
      }
      out[at + i] = known[slot + 1];
    }
  }

  public void clear() {
    Arrays.fill(table, 0);
    if (table.length > 0) {
      table[0] = 1; // Each slot now holds a key that belongs to another.
    }
  }

  private void adaptTo(Vector input, int count) {
    Dictionary next = input.dictionary;
    int wanted = next != null ? Math.min(next.size(), 4 * count) : 2 * count;
    int slots = Math.min(MAX_SLOTS, 2 * Integer.highestOneBit(wanted + 2));
    if (table.length < 2 * slots) {
      table = new long[2 * slots];
      clear();
    } else if ((next == null) != (dictionary == null) || input.scale != scale) {
      clear();
    }
    if (next != dictionary) {
      stamp = next == null ? 0 : stamp + (1L << Integer.SIZE);
    }
    dictionary = next;
    scale = input.scale;
  }
}
