package io.qcc.store.vector;

import io.qcc.store.value.Cells;

/**
 * The cells of a join's key as bits. Immutable. Cells that lie close together each have a bit of
 * their own. Otherwise they share bits, and it may hold more than it was given.
 */
public final class KeyBitmap {
  private static final int MIN_SHARED_BITS = 1 << 14;
  private static final int ALWAYS_EXACT_BITS = 1 << 18;
  private static final int MAX_BITS = 1 << 30;
  private static final int EXACT_BITS_PER_ROW = 256;
  private static final int SHARED_BITS_PER_ROW = 16;

  /** With no cell, the least is above the greatest. */
  public final long least;

  public final long greatest;
  public final boolean isExact;

  /** A cell's bit is its distance from the least, modulo their number, which is a power of two. */
  public final long[] words;

  /** It leaves out NULL. */
  public KeyBitmap(long[] cells, int count, Reservation memory) {
    long low = Long.MAX_VALUE;
    long high = Cells.NULL;
    for (int i = 0; i < count; i++) {
      low = cells[i] == Cells.NULL ? low : Math.min(low, cells[i]);
      high = Math.max(high, cells[i]);
    }
    least = low;
    greatest = high;
    long range = low > high ? 0 : high - low;
    isExact =
        range >= 0
            && range < Math.min(MAX_BITS, ALWAYS_EXACT_BITS + (long) EXACT_BITS_PER_ROW * count);
    long bits = isExact ? range : Math.max(MIN_SHARED_BITS, (long) SHARED_BITS_PER_ROW * count);
    words = memory.longs(Math.min(MAX_BITS, 2 * Long.highestOneBit(bits | Long.SIZE)) / Long.SIZE);
    memory.budget.check();
    for (int i = 0; i < count; i++) {
      if (cells[i] != Cells.NULL) {
        int bit = (int) (cells[i] - low);
        words[bit >>> 6 & (words.length - 1)] |= 1L << bit;
      }
    }
  }

  /** Returns a byte of 0 or 1 for each bit. */
  public byte[] toBytes() {
    byte[] marks = new byte[words.length * Long.SIZE];
    for (int word = 0; word < words.length; word++) {
      for (long bits = words[word]; bits != 0; bits &= bits - 1) {
        marks[word * Long.SIZE + Long.numberOfTrailingZeros(bits)] = 1;
      }
    }
    return marks;
  }
}
