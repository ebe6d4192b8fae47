package io.qcc.store.page;

import io.qcc.engine.jvm.Headroom;
import io.qcc.epoch.EpochDomain;
import io.qcc.epoch.Protection;
import io.qcc.store.metrics.Stopwatch;
import io.qcc.store.metrics.Trace;
import io.qcc.store.metrics.Traces;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Pauses the commits, so that a snapshot can be taken between them. While there is no pause,
 * commits share no cache line with each other.
 *
 * <p>A commit enters a guard and then reads the flag {@code paused}. A pause sets the flag and then
 * waits for the open guards. So either the pause waits for the commit, or the commit sees the flag
 * and stays out. A commit must therefore not start inside another guard: it would wait for a pause
 * that waits for that guard. No guard is held while a transaction's body runs.
 */
final class CommitBarrier {
  private static final int SPINS = 256;

  final Stopwatch pauses = new Stopwatch();
  private final EpochDomain domain;

  /** Held throughout a pause. It is fair, so that a loop of snapshots cannot starve the commits. */
  private final ReentrantLock pauseLock = new ReentrantLock(true);

  private volatile boolean paused;

  /** Runs a commit in its guard and gives true, unless the commits are paused. */
  final class Passage implements Function<Protection, Boolean> {
    private final Runnable commit;

    Passage(Runnable commit) {
      this.commit = commit;
    }

    @Override
    public Boolean apply(Protection guard) {
      if (paused) {
        return false;
      }
      commit.run();
      return true;
    }
  }

  CommitBarrier(EpochDomain domain) {
    this.domain = domain;
  }

  /** Runs a commit inside a guard, at a time when the commits are not paused. */
  void pass(Passage passage) {
    for (int spins = 0; spins < SPINS; spins++) {
      if (!paused && domain.withGuard(passage)) {
        return;
      }
      Thread.onSpinWait();
    }
    passInTurn(passage.commit);
  }

  /** Runs {@code work} while no commit is being applied. */
  <T> T between(Supplier<T> work) {
    Headroom.require(Headroom.STEP_KILOBYTES);
    pauseLock.lock();
    try (Trace trace = Traces.ofPause()) {
      return pauseFor(work);
    } finally {
      pauseLock.unlock();
    }
  }

  /** Runs a commit inside a guard, while the other commits are paused. */
  void passAlone(Passage passage) {
    between(
        () ->
            domain.withGuard(
                guard -> {
                  passage.commit.run();
                  return true;
                }));
  }

  boolean isPausedByCurrentThread() {
    return paused && pauseLock.isHeldByCurrentThread();
  }

  private <T> T pauseFor(Supplier<T> work) {
    pauses.begin();
    try {
      paused = true;
      domain.synchronize();
      return work.get();
    } finally {
      paused = false;
      pauses.end();
    }
  }

  /**
   * Queues for the lock, for a commit that has spun for too long. The guard is entered before the
   * lock is released, so the next pause waits for this commit.
   */
  private void passInTurn(Runnable commit) {
    Headroom.require(Headroom.STEP_KILOBYTES);
    pauseLock.lock();
    try {
      domain.withGuard(
          guard -> {
            pauseLock.unlock();
            commit.run();
            return true;
          });
    } finally {
      if (pauseLock.isHeldByCurrentThread()) {
        pauseLock.unlock();
      }
    }
  }
}
