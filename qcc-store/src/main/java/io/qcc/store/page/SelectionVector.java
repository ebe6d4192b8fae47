package io.qcc.store.page;

import java.util.Arrays;

/**
 * The offsets in a page, in rising order, of the rows that have passed a scan's tests so far. Each
 * test reads packed cells, and removes the offsets that fail. Confined to one thread.
 *
 * <p>A test first notes each outcome in a byte, and the offsets are moved afterwards. A branch on
 * an outcome would often be mispredicted, and a write whose address depends on one would stall the
 * next loads.
 */
public final class SelectionVector {
  /** Multiplying eight bytes of 0 or 1 by this gathers them as the bits of the highest byte. */
  private static final long GATHER = 0x0102040810204080L;

  private final int[] offsets;
  private final byte[] passed = new byte[Page.CELLS];
  private int count;

  /** The offsets are kept in the caller's array. */
  public SelectionVector(int[] offsets) {
    this.offsets = offsets;
  }

  public int count() {
    return count;
  }

  /** Starts with the offsets that the caller has put in the first elements of the array. */
  public void start(int listed) {
    count = listed;
  }

  public void startWithAll() {
    System.arraycopy(Pager.ALL_OFFSETS, 0, offsets, 0, Page.CELLS);
    count = Page.CELLS;
  }

  /** Keeps the offsets whose cells lie in an inclusive range. */
  public void keepWithin(PackedPage page, long low, long high) {
    long least = Math.max(low, page.min) - page.min;
    long most = Math.min(high, page.max) - page.min;
    long mask = page.nullCode();
    if (Math.max(low, page.min) > Math.min(high, page.max)) {
      count = 0;
    } else if (page.width == 0 || page.width == Long.BYTES) {
      for (int i = 0; i < count; i++) {
        long cell = page.cell(offsets[i]);
        passed[i] = (byte) (cell >= low && cell <= high ? 1 : 0);
      }
    } else {
      for (int i = 0; i < count; i++) {
        long code = (int) PackedPage.INTS.get(page.codes, offsets[i] * page.width) & mask;
        passed[i] = (byte) (~((code - least) | (most - code)) >>> 63);
      }
    }
    keepPassed();
  }

  private void keepPassed() {
    Arrays.fill(passed, count, count + (-count & (Long.SIZE - 1)), (byte) 0);
    int kept = 0;
    for (int from = 0; from < count; from += Long.SIZE) {
      long bits = 0;
      for (int shift = 0; shift < Long.SIZE; shift += Long.BYTES) {
        long eight = (long) PackedPage.LONGS.get(passed, from + shift) * GATHER;
        bits |= (eight >>> 56) << shift;
      }
      for (; bits != 0; bits &= bits - 1) {
        offsets[kept++] = offsets[from + Long.numberOfTrailingZeros(bits)];
      }
    }
    count = kept;
  }

  /**
   * Keeps the offsets whose cells have their bits set. Different cells can share a bit, so others
   * may be kept too.
   *
   * @param words a bit for each distance from the least cell, modulo a power of two
   */
  public void keepSet(PackedPage page, long[] words, long least) {
    byte[] codes = page.codes;
    int base = (int) (page.min - least);
    if (count == Page.CELLS && page.width == 2) {
      testAllShorts(codes, base, words, passed);
    } else if (count == Page.CELLS && page.width == 4) {
      testAllInts(codes, base, words, passed);
    } else {
      int mask = page.width == 0 ? 0 : (int) page.nullCode();
      for (int i = 0; i < count; i++) {
        int code = (int) PackedPage.INTS.get(codes, offsets[i] * page.width) & mask;
        passed[i] = bitAt(words, base + code);
      }
    }
    keepPassed();
  }

  private static void testAllShorts(byte[] codes, int base, long[] words, byte[] out) {
    for (int i = 0; i < Page.CELLS; i++) {
      out[i] = bitAt(words, base + ((short) PackedPage.SHORTS.get(codes, i * 2) & 0xffff));
    }
  }

  private static void testAllInts(byte[] codes, int base, long[] words, byte[] out) {
    for (int i = 0; i < Page.CELLS; i++) {
      out[i] = bitAt(words, base + (int) PackedPage.INTS.get(codes, i * 4));
    }
  }

  private static byte bitAt(long[] words, int bit) {
    return (byte) (words[bit >>> 6 & (words.length - 1)] >>> bit & 1);
  }
}
