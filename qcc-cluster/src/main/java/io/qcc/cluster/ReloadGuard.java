package io.qcc.cluster;

import java.util.concurrent.TimeUnit;

/**
 * Keeps the installing of a snapshot apart from the reloading of the one before. Thread-safe.
 *
 * <p>Ratis asks its applying thread for a reload by setting a field, which that thread resets a few
 * steps after the state machine has reloaded. A second request that comes before then is lost, and
 * the node waits for ever for entries that the second snapshot has replaced. So the second snapshot
 * is refused, and the leader sends it again. Ratis does not show when it has reset the field, so
 * the refusals last for a margin beyond the reload.
 */
final class ReloadGuard {
  private static final long MARGIN_NANOS = TimeUnit.SECONDS.toNanos(1);

  // These are guarded by this object.
  private boolean isPending;
  private long settledNanos = System.nanoTime();

  synchronized void reloadRequested() {
    isPending = true;
  }

  synchronized void reloadEnded() {
    isPending = false;
    settledNanos = System.nanoTime() + MARGIN_NANOS;
  }

  synchronized boolean allowsInstall() {
    return !isPending && Threads.isPast(settledNanos);
  }
}
