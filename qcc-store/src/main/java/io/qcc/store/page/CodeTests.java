package io.qcc.store.page;

/**
 * Looks the codes of a packed page up in a set of keys, and notes 0 or 1 for each. A key's place in
 * the set is its code plus a base, modulo a power of two. Each form has a loop of its own, so that
 * nothing is decided for each code.
 */
final class CodeTests {
  private CodeTests() {}

  static void bitsOfShorts(byte[] codes, int base, long[] words, byte[] out) {
    for (int i = 0; i < Page.CELLS; i++) {
      out[i] = bitAt(words, base + ((short) PackedPage.SHORTS.get(codes, i * 2) & 0xffff));
    }
  }

  static void bitsOfInts(byte[] codes, int base, long[] words, byte[] out) {
    for (int i = 0; i < Page.CELLS; i++) {
      out[i] = bitAt(words, base + (int) PackedPage.INTS.get(codes, i * 4));
    }
  }

  static void bitsAt(
      PackedPage page, int[] offsets, int count, int base, long[] words, byte[] out) {
    int mask = maskOf(page);
    for (int i = 0; i < count; i++) {
      out[i] =
          bitAt(
              words,
              base + ((int) PackedPage.INTS.get(page.codes, offsets[i] * page.width) & mask));
    }
  }

  static void marksOfShorts(byte[] codes, int base, byte[] marks, byte[] out) {
    for (int i = 0; i < Page.CELLS; i++) {
      out[i] =
          marks[
              (base + ((short) PackedPage.SHORTS.get(codes, i * 2) & 0xffff)) & (marks.length - 1)];
    }
  }

  static void marksOfInts(byte[] codes, int base, byte[] marks, byte[] out) {
    for (int i = 0; i < Page.CELLS; i++) {
      out[i] = marks[(base + (int) PackedPage.INTS.get(codes, i * 4)) & (marks.length - 1)];
    }
  }

  static void marksAt(
      PackedPage page, int[] offsets, int count, int base, byte[] marks, byte[] out) {
    int mask = maskOf(page);
    for (int i = 0; i < count; i++) {
      int code = (int) PackedPage.INTS.get(page.codes, offsets[i] * page.width) & mask;
      out[i] = marks[(base + code) & (marks.length - 1)];
    }
  }

  private static int maskOf(PackedPage page) {
    return page.width == 0 ? 0 : (int) page.nullCode();
  }

  private static byte bitAt(long[] words, int bit) {
    return (byte) (words[bit >>> 6 & (words.length - 1)] >>> bit & 1);
  }
}
