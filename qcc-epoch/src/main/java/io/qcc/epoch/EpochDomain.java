package io.qcc.epoch;

import java.lang.ref.WeakReference;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/**
 * A set of readers, and the writers that wait for them. A grace period passes once every guard that
 * was open at its start has been closed. Thread-safe; domains are independent.
 */
public final class EpochDomain implements AutoCloseable {
  private final Slots slots = new Slots();
  private final GracePeriods periods = new GracePeriods(slots);
  private final Reclaimer reclaimer = new Reclaimer(periods);

  /** Weak, so that a thread that outlives the domain keeps neither it nor its class loader. */
  @SuppressWarnings("ThreadLocalUsage") // each domain has readers of its own
  private final ThreadLocal<WeakReference<Reader>> readers = new ThreadLocal<>();

  private volatile boolean closed;

  private EpochDomain() {}

  /** {@return a new domain} */
  public static EpochDomain create() {
    return new EpochDomain();
  }

  /** {@return a guard, which the calling thread must close} Guards nest. */
  public Guard enter() {
    Reader reader = reader();
    boolean nested = reader.isInside();
    Guard guard = reader.enter(periods);
    // Checked after the announcement: either close waits for this guard, or we see the flag.
    if (closed && !nested && !reclaimer.isCurrentThread()) {
      guard.close();
      throw new IllegalStateException("The domain is closed");
    }
    return guard;
  }

  /**
   * Has the callback run on the reclaimer thread after a grace period.
   *
   * @param callback the work
   */
  public void defer(Runnable callback) {
    reclaimer.defer(Objects.requireNonNull(callback, "callback"));
  }

  /** Waits for a grace period. */
  public void synchronize() {
    refuseInside("synchronize");
    periods.await(periods.start());
  }

  /** Waits until the callbacks deferred before it have run. */
  public void barrier() {
    refuseInside("barrier");
    CompletableFuture<Boolean> reached = new CompletableFuture<>();
    reclaimer.defer(() -> reached.complete(true));
    reached.join();
  }

  /** Refuses new guards, waits for the open ones, runs all callbacks and ends the thread. */
  @Override
  public void close() {
    refuseInside("close");
    closed = true;
    periods.await(periods.start());
    reclaimer.close();
  }

  private void refuseInside(String method) {
    if (reclaimer.isCurrentThread() || reader().isInside()) {
      throw new IllegalStateException(
          method + " inside a guard or a callback would wait for itself: call it outside");
    }
  }

  private Reader reader() {
    WeakReference<Reader> known = readers.get();
    Reader reader = known == null ? null : known.get();
    if (reader == null) {
      reader = new Reader();
      slots.add(reader.slot);
      readers.set(new WeakReference<>(reader));
    }
    return reader;
  }
}
