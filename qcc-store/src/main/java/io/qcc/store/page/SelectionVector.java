package io.qcc.store.page;

import java.util.Arrays;

/**
 * The offsets in a page, in rising order, of the rows that have passed a scan's tests so far. Each
 * test reads packed cells, and removes the offsets that fail. Confined to one thread.
 *
 * <p>A test notes its outcomes as bits, and the offsets are moved afterwards. A branch on an
 * outcome would often be mispredicted, and a write whose address depends on one would stall the
 * next loads. While many rows are left there are only the bits, and a test goes over the whole
 * page, with several codes in each long where it can.
 */
public final class SelectionVector {
  private static final int WORDS = Page.CELLS / Long.SIZE;

  // These have the lowest bit of each byte of a long, and of each short.
  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final long EACH_SHORT = 0x0001000100010001L;

  // Multiplying those bits by these gathers them at the top.
  private static final long GATHER_BYTES = 0x0102040810204080L;
  private static final long GATHER_SHORTS = 0x1000200040008000L;

  private final int[] offsets;
  private final byte[] passed = new byte[Page.CELLS];

  /** A bit for each row of the page that is left, unless the offsets are listed. */
  private final long[] left = new long[WORDS];

  private boolean isListed;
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
    isListed = true;
    count = listed;
  }

  public void startWithAll() {
    Arrays.fill(left, -1);
    isListed = false;
    count = Page.CELLS;
  }

  /** Puts the offsets into the array. */
  public void list() {
    if (!isListed && count == Page.CELLS) {
      System.arraycopy(Pager.ALL_OFFSETS, 0, offsets, 0, Page.CELLS);
    } else if (!isListed && count > 0) {
      int listed = 0;
      for (int word = 0; word < WORDS; word++) {
        for (long bits = left[word]; bits != 0; bits &= bits - 1) {
          offsets[listed++] = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
        }
      }
    }
    isListed = true;
  }

  /**
   * Whether {@link #keepWithin} tests several of a page's cells at once, for which each needs a
   * spare bit.
   */
  private static boolean testsManyAtOnce(PackedPage page) {
    return (page.width == 1 || page.width == 2)
        && !page.hasNull
        && page.max - page.min <= page.nullCode() >>> 1;
  }

  /** Keeps the offsets whose cells lie in an inclusive range. */
  public void keepWithin(PackedPage page, long low, long high) {
    long least = Math.max(low, page.min) - page.min;
    long most = Math.min(high, page.max) - page.min;
    if (Math.max(low, page.min) > Math.min(high, page.max)) {
      count = 0;
    } else if (low > page.min || high < page.max || page.hasNull) {
      if (!isListed && count > Page.CELLS / 16 && testsManyAtOnce(page)) {
        keepLanesWithin(page, least, most);
      } else {
        list();
        testEachWithin(page, least, most);
        keepPassed();
      }
    }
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
    if (testsWholePage(page)) {
      if (page.width == 2) {
        CodeTests.bitsOfShorts(codes, base, words, passed);
      } else {
        CodeTests.bitsOfInts(codes, base, words, passed);
      }
    } else {
      list();
      CodeTests.bitsAt(page, offsets, count, base, words, passed);
    }
    keepPassed();
  }

  /**
   * Does the same with a byte for each bit, which is faster for as long as those stay in the cache.
   */
  public void keepMarked(PackedPage page, byte[] marks, long least) {
    byte[] codes = page.codes;
    int base = (int) (page.min - least);
    if (testsWholePage(page)) {
      if (page.width == 2) {
        CodeTests.marksOfShorts(codes, base, marks, passed);
      } else {
        CodeTests.marksOfInts(codes, base, marks, passed);
      }
    } else {
      list();
      CodeTests.marksAt(page, offsets, count, base, marks, passed);
    }
    keepPassed();
  }

  private boolean testsWholePage(PackedPage page) {
    return !isListed && count > Page.CELLS / 4 && (page.width == 2 || page.width == 4);
  }

  /**
   * With its spare bit set, a lane borrows from no other, and that bit tells which side is greater.
   */
  private void keepLanesWithin(PackedPage page, long least, long most) {
    byte[] codes = page.codes;
    if (page.width == 1) {
      long spare = EACH_BYTE << 7;
      long lows = least * EACH_BYTE;
      long highs = most * EACH_BYTE | spare;
      for (int word = 0; word < WORDS; word++) {
        long bits = 0;
        for (int part = 0; part < 8; part++) {
          long lanes = (long) PackedPage.LONGS.get(codes, word * 64 + part * 8);
          long within = (((lanes | spare) - lows) & (highs - lanes) & spare) >>> 7;
          bits |= ((within * GATHER_BYTES) >>> 56) << (8 * part);
        }
        left[word] &= bits;
      }
    } else {
      long spare = EACH_SHORT << 15;
      long lows = least * EACH_SHORT;
      long highs = most * EACH_SHORT | spare;
      for (int word = 0; word < WORDS; word++) {
        long bits = 0;
        for (int part = 0; part < 16; part++) {
          long lanes = (long) PackedPage.LONGS.get(codes, word * 128 + part * 8);
          long within = (((lanes | spare) - lows) & (highs - lanes) & spare) >>> 15;
          bits |= ((within * GATHER_SHORTS) >>> 60) << (4 * part);
        }
        left[word] &= bits;
      }
    }
    recount();
  }

  private void testEachWithin(PackedPage page, long least, long most) {
    if (page.width == 0 || page.width == Long.BYTES) {
      for (int i = 0; i < count; i++) {
        long cell = page.cell(offsets[i]);
        passed[i] = (byte) (cell >= page.min + least && cell <= page.min + most ? 1 : 0);
      }
      return;
    }
    long mask = page.nullCode();
    for (int i = 0; i < count; i++) {
      long code = (int) PackedPage.INTS.get(page.codes, offsets[i] * page.width) & mask;
      passed[i] = (byte) (~((code - least) | (most - code)) >>> 63);
    }
  }

  private void recount() {
    count = 0;
    for (long bits : left) {
      count += Long.bitCount(bits);
    }
  }

  private void keepPassed() {
    if (!isListed) {
      for (int word = 0; word < WORDS; word++) {
        left[word] &= passedBits(word * Long.SIZE);
      }
      recount();
      return;
    }
    Arrays.fill(passed, count, count + (-count & (Long.SIZE - 1)), (byte) 0);
    int kept = 0;
    for (int from = 0; from < count; from += Long.SIZE) {
      for (long bits = passedBits(from); bits != 0; bits &= bits - 1) {
        offsets[kept++] = offsets[from + Long.numberOfTrailingZeros(bits)];
      }
    }
    count = kept;
  }

  private long passedBits(int from) {
    long bits = 0;
    for (int shift = 0; shift < Long.SIZE; shift += Long.BYTES) {
      long eight = (long) PackedPage.LONGS.get(passed, from + shift) * GATHER_BYTES;
      bits |= (eight >>> 56) << shift;
    }
    return bits;
  }
}
