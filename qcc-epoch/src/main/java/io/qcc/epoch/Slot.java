package io.qcc.epoch;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The word in which one reader announces its epoch. Only its thread writes it; anyone scans it. */
final class Slot {
  /** Above every epoch, so that an idle reader is never the oldest. */
  static final long IDLE = Long.MAX_VALUE;

  private static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(long[].class);
  private static final int WORDS_PER_CACHE_LINE = 8;

  final Thread thread = Thread.currentThread();

  /** Keeps the reader alive, which its thread refers to only weakly. */
  final Object owner;

  /** Asks a quiescent-state reader to report in. */
  final @Nullable Runnable hook;

  /** Set by its thread once it is idle for good. */
  volatile boolean retired;

  /** Only the middle word is used. The others keep it alone in its cache line. */
  private final long[] words = new long[2 * WORDS_PER_CACHE_LINE];

  private final AtomicReference<@Nullable Lag> lag = new AtomicReference<>();

  Slot(Object owner, @Nullable Runnable hook) {
    this.owner = owner;
    this.hook = hook;
    words[WORDS_PER_CACHE_LINE] = IDLE;
  }

  void announce(long epoch) {
    advance(epoch);
    // Keeps the reader's loads behind the store. Without it, a scan could find the slot idle
    // while the reader already holds a reference.
    VarHandle.fullFence();
  }

  /**
   * For a reader that is not idle. It needs no fence, since the older epoch protects more. The
   * release keeps the reader's loads ahead of it, and pairs with {@link #epoch}.
   */
  void advance(long epoch) {
    WORDS.setRelease(words, WORDS_PER_CACHE_LINE, epoch);
  }

  void withdraw() {
    advance(IDLE);
  }

  long epoch() {
    return (long) WORDS.getVolatile(words, WORDS_PER_CACHE_LINE);
  }

  /** Returns the waiters' notes on this reader's stay in an epoch. */
  Lag lagAt(long epoch) {
    return Objects.requireNonNull(
        lag.updateAndGet(known -> known != null && known.epoch >= epoch ? known : new Lag(epoch)));
  }

  /** Shared by all who wait, so that the reader is asked and reported once. */
  static final class Lag {
    final long epoch;
    final long sinceNanos = System.nanoTime();
    final AtomicBoolean asked = new AtomicBoolean();
    final AtomicLong reports = new AtomicLong();

    Lag(long epoch) {
      this.epoch = epoch;
    }
  }
}
