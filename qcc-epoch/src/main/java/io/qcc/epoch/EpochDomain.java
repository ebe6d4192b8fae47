package io.qcc.epoch;

import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A set of readers, and the writers that wait for them. A <i>grace period</i> passes once every
 * guard that was open at its start has been closed, and every quiescent-state reader that was
 * online has reported in. What those readers did <i>happens-before</i> its end.
 *
 * <p>Thread-safe; domains are independent. The calls that wait keep an interrupt for later, unless
 * they declare it. They throw {@link IllegalStateException} where they would wait for their own
 * thread: inside a guard, a callback or a hook, or while its quiescent-state reader is online.
 */
public final class EpochDomain implements AutoCloseable {
  final ReaderRegistry registry;
  final GracePeriods periods;
  final Reclaimer reclaimer;
  final PinTable pins;

  /**
   * Each thread's participant. The reference is weak, so that a thread that outlives the domain
   * keeps neither it nor its class loader alive.
   */
  @SuppressWarnings("ThreadLocalUsage") // each domain has participants of its own
  private final ThreadLocal<WeakReference<Participant>> participants = new ThreadLocal<>();

  private volatile boolean closed;

  EpochDomain(Builder settings, ReaderRegistry registry) {
    Reporter reporter = new Reporter(settings.stallNanos, settings.onStall, settings.onFailure);
    this.registry = registry;
    this.periods = new GracePeriods(registry, reporter);
    this.reclaimer =
        new Reclaimer(
            periods, reporter, settings.maxBacklog, () -> participant().closeOpenGuards());
    this.pins = new PinTable(reclaimer);
  }

  /** {@return a new domain with the default settings} */
  public static EpochDomain create() {
    return builder().build();
  }

  /** {@return a builder with the default settings} */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * {@return a guard, which the calling thread must close} Guards nest, and any thread may enter.
   *
   * @throws IllegalStateException if the domain is closed
   */
  public Guard enter() {
    return participant().enter();
  }

  /**
   * Reads under a guard that is closed however the reading ends. A call of {@link Guard#close}
   * needs some stack, so it can fail after a {@link StackOverflowError}, and this cannot.
   *
   * @param <T> the result
   * @param reading the work, which must not keep or close its protection
   * @return what the work returned
   * @throws IllegalStateException if the domain is closed
   */
  public <T extends @Nullable Object> T withGuard(Function<? super Protection, T> reading) {
    return participant().withGuard(reading);
  }

  /**
   * {@return a reader for the calling thread, which is online} Its reads cost nothing, but it holds
   * up every grace period until it next reports in.
   *
   * @param hook asks the thread to report in, by waking its event loop for instance. It runs on a
   *     thread that waits for a grace period, and must not block
   * @throws IllegalStateException if the domain is closed
   */
  public QuiescentReader register(Runnable hook) {
    if (reclaimer.isCurrentThread()) {
      throw new IllegalStateException(
          "A callback's reader would hold up all later ones: use a guard");
    }
    QuiescentReader reader =
        new QuiescentReader(participant(), Objects.requireNonNull(hook, "hook"));
    reader.online();
    return reader;
  }

  /**
   * Schedules a callback to run on the reclaimer thread after a grace period. It never waits for a
   * reader. Callbacks run in the order in which they were deferred.
   *
   * @param callback the work
   * @throws RejectedExecutionException if the backlog is at its bound
   * @throws IllegalStateException if the domain is closed
   */
  public void defer(Runnable callback) {
    Objects.requireNonNull(callback, "callback");
    reclaimer.reserve();
    reclaimer.submit(callback);
  }

  /**
   * Does as {@link #defer} for one object, but also waits until no {@link Pin} holds it.
   *
   * @param <T> its type
   * @param object an object that readers can no longer find
   * @param reclaim what to do with it
   */
  public <T> void retire(T object, Consumer<? super T> reclaim) {
    defer(pins.whenUnpinned(object, reclaim));
  }

  /** Waits for a grace period. Concurrent callers share one. */
  public void synchronize() {
    waitFor(Long.MAX_VALUE, false, "synchronize");
  }

  /**
   * Waits for a grace period, for a limited time.
   *
   * @param timeout the longest wait
   * @return whether it has passed
   * @throws InterruptedException if the thread is interrupted while it waits
   */
  public boolean synchronize(Duration timeout) throws InterruptedException {
    boolean passed = waitFor(TimeUnit.NANOSECONDS.convert(timeout), true, "synchronize");
    if (!passed && Thread.interrupted()) {
      throw new InterruptedException("Interrupted while waiting for a grace period");
    }
    return passed;
  }

  /** {@return a ticket for a grace period that starts now} It never waits for a reader. */
  public long ticket() {
    return periods.start();
  }

  /**
   * {@return whether a ticket's grace period has passed} It never waits.
   *
   * @param ticket from this domain's {@link #ticket}
   */
  public boolean hasPassed(long ticket) {
    return periods.hasPassed(ticket);
  }

  /** Waits until the callbacks deferred before it have run, but not for pinned objects. */
  public void barrier() {
    refuseSelfWait("barrier");
    reclaimer.barrier();
  }

  /** {@return the backlog and the oldest reader} */
  public EpochStats stats() {
    return new Figures(reclaimer.backlog(), reclaimer.reclaimed(), periods.oldestReader());
  }

  /**
   * Refuses new readers and callbacks, waits for a grace period, runs the backlog, and ends the
   * reclaimer thread. It may be repeated.
   */
  @Override
  public void close() {
    refuseSelfWait("close");
    closed = true;
    waitFor(Long.MAX_VALUE, false, "close");
    reclaimer.close();
  }

  /** {@return whether it is closed or closing} A callback that defers itself must stop then. */
  public boolean isClosed() {
    return closed;
  }

  /**
   * Whether this thread may no longer start to read. A reader asks after it has announced its
   * epoch, so either close waits for it, or it sees the flag. The reclaimer is exempt, since the
   * callbacks that close runs may still read.
   */
  boolean isClosedToThisThread() {
    return closed && !reclaimer.isCurrentThread();
  }

  private boolean waitFor(long timeoutNanos, boolean interruptible, String method) {
    Participant participant = refuseSelfWait(method);
    participant.waiting = true;
    try {
      return periods.await(periods.start(), timeoutNanos, interruptible, () -> true);
    } finally {
      participant.waiting = false;
    }
  }

  private Participant refuseSelfWait(String method) {
    Participant participant = participant();
    if (reclaimer.isCurrentThread() || participant.isInside() || participant.waiting) {
      throw new IllegalStateException(
          method + " inside a guard, a callback or a hook would wait for itself: call it outside");
    } else if (participant.online > 0) {
      throw new IllegalStateException(
          method + " would wait for this thread's own quiescent reader: go offline first");
    }
    return participant;
  }

  private Participant participant() {
    WeakReference<Participant> known = participants.get();
    Participant participant = known == null ? null : known.get();
    return participant != null ? participant : findParticipant();
  }

  private Participant findParticipant() {
    Participant participant = (Participant) registry.ownerForCurrentThread();
    if (participant == null) {
      participant = new Participant(this);
      registry.add(participant.slot);
    }
    participants.set(new WeakReference<>(participant));
    return participant;
  }

  /** The settings of a domain. Not thread-safe. */
  public static final class Builder {
    private long maxBacklog = Long.MAX_VALUE;
    private long stallNanos = TimeUnit.SECONDS.toNanos(10);
    private Consumer<Stall> onStall = stall -> {};
    private Consumer<Throwable> onFailure = Reporter::asUncaught;

    private Builder() {}

    /**
     * Bounds the callbacks that wait. At the bound, {@link #defer}, {@link #retire} and a
     * container's methods that may remove throw {@link RejectedExecutionException}, and remove
     * nothing more. What callbacks defer themselves may exceed it.
     *
     * @param callbacks at least 1; by default there is no bound
     * @return this builder
     */
    public Builder maxBacklog(long callbacks) {
      if (callbacks < 1) {
        throw new IllegalArgumentException("maxBacklog must be at least 1, not " + callbacks);
      }
      maxBacklog = callbacks;
      return this;
    }

    /**
     * Sets when and to whom a reader that holds up a grace period is reported, besides the Flight
     * Recorder's event {@code io.qcc.EpochStall}.
     *
     * @param after the time until a report, and between reports; 10 s by default
     * @param handler runs on a thread that waits for the grace period
     * @return this builder
     */
    public Builder onStall(Duration after, Consumer<Stall> handler) {
      if (after.isNegative() || after.isZero()) {
        throw new IllegalArgumentException("The time until a stall must be positive, not " + after);
      }
      stallNanos = TimeUnit.NANOSECONDS.convert(after);
      onStall = Objects.requireNonNull(handler, "handler");
      return this;
    }

    /**
     * Sets who is told what a callback or a hook throws.
     *
     * @param handler by default, the thread's handler of uncaught exceptions
     * @return this builder
     */
    public Builder onFailure(Consumer<Throwable> handler) {
      onFailure = Objects.requireNonNull(handler, "handler");
      return this;
    }

    /** {@return a new domain} */
    public EpochDomain build() {
      return new EpochDomain(this, new ReaderRegistry());
    }
  }
}
