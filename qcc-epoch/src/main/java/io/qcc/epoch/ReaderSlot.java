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

  /**
   * The thread's {@link Participant}. This reference keeps it alive, since the thread refers to it
   * only weakly.
   */
  final Object owner;

  /**
   * Asks a quiescent-state reader to report in. It is null in the slot that a thread's guards
   * share.
   */
  final @Nullable Runnable hook;

  /** Set by its thread once the reader is closed, so that the registry may drop the slot. */
  volatile boolean closed;

  // This is padding. HotSpot keeps fields of one size in their order, so the epoch gets a cache
  // line to itself.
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
   * Stores an epoch with no fence. That is enough for a reader that is not idle: a scan that still
   * sees its older epoch only waits longer. The release keeps the reader's earlier loads ahead of
   * the store, and pairs with a scan's read.
   */
  void advance(long current) {
    assert thread == Thread.currentThread();
    EPOCH.setRelease(this, current);
  }

  void withdraw() {
    advance(IDLE);
  }

  /**
   * Returns the record of this reader's lag in an epoch, and starts one if nobody has noticed that
   * lag yet.
   */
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

  /**
   * Since when a reader has been seen to stay in one epoch. All threads that wait for it share
   * this, so that they do not each run its hook and report it.
   */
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
