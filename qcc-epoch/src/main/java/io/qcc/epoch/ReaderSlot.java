package io.qcc.epoch;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The word in which one reader announces its epoch. Only its thread writes it; anyone scans it. */
@SuppressWarnings("UnusedVariable") // the padding
final class ReaderSlot {
  /** Above every epoch, so that an idle reader is never the oldest. */
  static final long IDLE = Long.MAX_VALUE;

  private static final VarHandle EPOCH = epochHandle();

  final Thread thread = Thread.currentThread();

  /** Keeps the reader alive, which its thread refers to only weakly. */
  final Object owner;

  /** Asks a quiescent-state reader to report in. */
  final @Nullable Runnable hook;

  /** Set by its thread once it is idle for good. */
  volatile boolean closed;

  // HotSpot keeps fields of one size in their order, so these leave the epoch alone in its line.
  private long before0;
  private long before1;
  private long before2;
  private long before3;
  private long before4;
  private long before5;
  private long before6;

  /** Not private, so that a thread with no stack left for a call can still store IDLE. */
  volatile long epoch = IDLE;

  private long after0;
  private long after1;
  private long after2;
  private long after3;
  private long after4;
  private long after5;
  private long after6;

  private final AtomicReference<@Nullable Lag> lag = new AtomicReference<>();

  ReaderSlot(Object owner, @Nullable Runnable hook) {
    this.owner = owner;
    this.hook = hook;
  }

  void announce(long current) {
    advance(current);
    // Keeps the reader's loads behind the store. Without it, a scan could find the slot idle
    // while the reader already holds a reference.
    VarHandle.fullFence();
  }

  /**
   * For a reader that is not idle. It needs no fence, since the older epoch protects more. The
   * release keeps the reader's loads ahead of it, and pairs with a scan's read.
   */
  void advance(long current) {
    EPOCH.setRelease(this, current);
  }

  void withdraw() {
    advance(IDLE);
  }

  /** Returns the waiters' notes on this reader's stay in an epoch. */
  Lag lagAt(long seen) {
    return Objects.requireNonNull(
        lag.updateAndGet(known -> known != null && known.epoch >= seen ? known : new Lag(seen)));
  }

  private static VarHandle epochHandle() {
    try {
      return MethodHandles.lookup().findVarHandle(ReaderSlot.class, "epoch", long.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("No field epoch", e);
    }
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
