package io.qcc.engine;

import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import io.qcc.api.keys.Range;
import io.qcc.api.keys.Region;
import io.qcc.engine.jvm.FullHeap;
import io.qcc.engine.jvm.Headroom;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** The state that all the transactions of one scheduler share. */
final class Engine extends Padded {
  static {
    // A class whose initializer runs out of stack or heap stays unusable. These would otherwise be
    // initialized at the first conflict or in an executor, which may be long after the start.
    VarHandles.initialize(
        Backlog.AddResult.class,
        CallClaim.State.class,
        CallDispatcher.Phase.class,
        Claim.class,
        Crowd.class,
        DependencyNode.class,
        Dumper.class,
        Entry.class,
        Headroom.class,
        KeyDetails.class,
        KeySnapshot.class,
        Memberships.class,
        Mode.class,
        Protocol.class,
        Range.class,
        Region.class,
        Span.class,
        Spans.class,
        Task.class,
        TaskGroup.class,
        SpaceTask.class,
        TaskFuture.class,
        Wait.class,
        Walks.class);
    FullHeap.prepare();
  }

  final Queues queues;
  final RangeQueues ranges;
  final VersionCounters versions;
  final AdmissionControl admission;
  final Counters counters = new Counters();
  final Orphans orphans = new Orphans();
  final AsyncCalls calls;
  final long spinNanos;

  /** How long a thread spins whose last park turned out to be needless. */
  final long longSpinNanos;

  /**
   * How often a parked thread looks for orphans. If it never does, calls have no sweeper either.
   */
  final long orphanCheckNanos;

  /** The last id that a claim has drawn. Only transactions in conflict touch it. */
  final AtomicLong lastId = new AtomicLong();

  /**
   * Each thread's context. The reference is weak, so that a thread that outlives the scheduler
   * keeps neither it nor its class loader alive. While a context has any state worth keeping, its
   * thread's stack or its claims refer to it.
   */
  @SuppressWarnings("ThreadLocalUsage") // each scheduler has contexts of its own
  private final ThreadLocal<WeakReference<ThreadContext>> contexts = new ThreadLocal<>();

  private volatile boolean closed;

  Engine(int queueCount, int laneCount, long spinNanos, long orphanCheckNanos) {
    this(queueCount, laneCount, spinNanos, spinNanos, orphanCheckNanos);
  }

  Engine(int queueCount, int laneCount, long spinNanos, long longSpinNanos, long orphanCheckNanos) {
    this.longSpinNanos = longSpinNanos;
    this.queues = new Queues(queueCount, laneCount);
    this.ranges = new RangeQueues(queues);
    this.versions = new VersionCounters(queues, ranges);
    this.admission = new AdmissionControl(queues, counters);
    this.calls = new AsyncCalls(this);
    this.spinNanos = spinNanos;
    this.orphanCheckNanos = orphanCheckNanos;
  }

  ThreadContext context() {
    WeakReference<ThreadContext> known = contexts.get();
    ThreadContext context = known == null ? null : known.get();
    if (context == null) {
      context = new ThreadContext(this, Thread.currentThread());
      contexts.set(new WeakReference<>(context));
    }
    return context;
  }

  /** Visits at least one entry of every claim that is live throughout the call. */
  void forEachLive(Consumer<Entry> visitor) {
    queues.forEachLive(visitor);
    ranges.forEachLive(visitor);
  }

  void markClosed() {
    closed = true;
  }

  /**
   * Throws if the scheduler is closed. A transaction calls this after its push, and close scans the
   * queues after it sets the flag. So either the transaction is refused, or close waits for it.
   */
  void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The scheduler is closed");
    }
  }
}
