package io.qcc.engine;

/**
 * Sixteen neighbouring keys. What a claim names in a span is one {@code int} of <i>marks</i>: a bit
 * for each key that it names, and above those a bit for each that it writes.
 */
final class Span {
  static final int KEYS = 16;

  private static final int SHIFT = Integer.numberOfTrailingZeros(KEYS);
  private static final int NAMED = (1 << KEYS) - 1;

  private Span() {}

  static long of(long key) {
    return key >>> SHIFT;
  }

  static int maskOf(long key, boolean write) {
    return (write ? 1 << KEYS | 1 : 1) << (key & (KEYS - 1));
  }

  /** Returns a bit for each key that is named. */
  static int named(int mask) {
    return mask & NAMED;
  }

  /** Returns a bit for each key that is written. */
  static int written(int mask) {
    return mask >>> KEYS;
  }

  /** Returns a bit for each key that both name, and at least one writes. */
  static int conflicts(int mask, int others) {
    return (written(mask) & others) | (written(others) & mask);
  }

  /** Returns the key of the lowest of some bits. */
  static long firstKey(long span, int bits) {
    return span << SHIFT | Integer.numberOfTrailingZeros(bits);
  }

  static Entry.Mode modeOf(long key, int mask) {
    return (written(mask) >>> (key & (KEYS - 1)) & 1) != 0 ? Entry.Mode.WRITE : Entry.Mode.READ;
  }
}
