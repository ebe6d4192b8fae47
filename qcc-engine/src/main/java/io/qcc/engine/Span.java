package io.qcc.engine;

/**
 * Arithmetic on <i>spans</i>, which are aligned runs of sixteen neighbouring keys. A claim's keys
 * within one span fit an {@code int}, its <i>mask</i>. The lower half has a bit for each key that
 * the claim names, and the upper half a bit for each that it writes.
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

  /** Returns a bit for each key that both masks name, and at least one writes. */
  static int conflicts(int mask, int others) {
    return (written(mask) & others) | (written(others) & mask);
  }

  /** Returns the key that the lowest set bit of {@code bits} stands for in this span. */
  static long firstKey(long span, int bits) {
    return span << SHIFT | Integer.numberOfTrailingZeros(bits);
  }

  static Entry.Mode modeOf(long key, int mask) {
    return (written(mask) >>> (key & (KEYS - 1)) & 1) != 0 ? Entry.Mode.WRITE : Entry.Mode.READ;
  }
}
