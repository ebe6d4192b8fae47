package io.qcc.epoch;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** The word in which one reader announces its epoch. Only its thread writes it; anyone scans it. */
final class Slot {
  /** Above every epoch, so that an idle reader is never the oldest. */
  static final long IDLE = Long.MAX_VALUE;

  private static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(long[].class);
  private static final int WORDS_PER_CACHE_LINE = 8;

  final Thread thread = Thread.currentThread();

  /** Only the middle word is used. The others keep it alone in its cache line. */
  private final long[] words = new long[2 * WORDS_PER_CACHE_LINE];

  /** Keeps the reader alive, which its thread refers to only weakly. */
  final Object owner;

  Slot(Object owner) {
    this.owner = owner;
    words[WORDS_PER_CACHE_LINE] = IDLE;
  }

  void announce(long epoch) {
    WORDS.setRelease(words, WORDS_PER_CACHE_LINE, epoch);
    // Keeps the reader's loads behind the store. Without it, a scan could find the slot idle
    // while the reader already holds a reference.
    VarHandle.fullFence();
  }

  /** The release keeps the reader's loads ahead of it, and pairs with {@link #epoch}. */
  void withdraw() {
    WORDS.setRelease(words, WORDS_PER_CACHE_LINE, IDLE);
  }

  long epoch() {
    return (long) WORDS.getVolatile(words, WORDS_PER_CACHE_LINE);
  }
}
