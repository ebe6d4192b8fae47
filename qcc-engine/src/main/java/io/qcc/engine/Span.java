package io.qcc.engine;

import io.qcc.api.keys.Mode;

/**
 * Arithmetic on <i>spans</i>, which are aligned runs of sixteen neighbouring keys. A claim's keys
 * within one span fit an {@code int}, its <i>mask</i>. That is sixteen {@link Mode}s side by side:
 * the lower half has a bit for each key that the claim observes, and the upper half one for each
 * that it changes.
 */
final class Span {
  static final int KEYS = 16;

  private static final int SHIFT = Integer.numberOfTrailingZeros(KEYS);
  private static final int LOWER_HALF = (1 << KEYS) - 1;

  private Span() {}

  static long of(long key) {
    return key >>> SHIFT;
  }

  static int maskOf(long key, int modeBits) {
    int first = (modeBits | modeBits << (KEYS - 1)) & (1 << KEYS | 1);
    return first << (key & (KEYS - 1));
  }

  /** Returns a bit for each key that is named. */
  static int named(int mask) {
    return (mask & LOWER_HALF) | changed(mask);
  }

  /** Returns a bit for each key that is written or accumulated. */
  static int changed(int mask) {
    return mask >>> KEYS;
  }

  /** Returns a bit for each key on which the masks conflict, as {@link Mode#conflictsWith} says. */
  static int conflicts(int mask, int others) {
    return (changed(mask) & others) | (changed(others) & mask);
  }

  /** Returns the key that the lowest set bit of {@code bits} stands for in this span. */
  static long firstKey(long span, int bits) {
    return span << SHIFT | Integer.numberOfTrailingZeros(bits);
  }

  static Mode modeOf(long key, int mask) {
    int first = mask >>> (key & (KEYS - 1));
    return Mode.ofBits((first & Mode.OBSERVES) | (first >>> (KEYS - 1) & Mode.CHANGES));
  }
}
