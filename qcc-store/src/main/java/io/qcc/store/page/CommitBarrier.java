package io.qcc.store.page;

import io.qcc.engine.jvm.Headroom;
import io.qcc.epoch.EpochDomain;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * Lets a cut fall between commits, while commits share no cache line with each other.
 *
 * <p>A commit enters a guard and then reads the flag. A cut sets the flag and then waits for the
 * guards. So the commit is waited for, or it sees the flag and stays out. Guards therefore never
 * nest here, and none is held across a body.
 */
final class CommitBarrier {
  private static final int SPINS = 256;

  private final EpochDomain domain;

  /** Fair, so that a loop of snapshots cannot starve the commits. */
  private final ReentrantLock pauseLock = new ReentrantLock(true);

  private volatile boolean paused;

  CommitBarrier(EpochDomain domain) {
    this.domain = domain;
  }

  /** Runs a commit inside a guard, while no cut is made. */
  void pass(Runnable commit) {
    for (int spins = 0; spins < SPINS; spins++) {
      if (!paused && domain.withGuard(guard -> tryRun(commit))) {
        return;
      }
      Thread.onSpinWait();
    }
    passInTurn(commit);
  }

  /** Runs {@code work} while no commit is being applied. */
  <T> T between(Supplier<T> work) {
    Headroom.require(Headroom.STEP_KILOBYTES);
    pauseLock.lock();
    try {
      paused = true;
      domain.synchronize();
      return work.get();
    } finally {
      paused = false;
      pauseLock.unlock();
    }
  }

  boolean isPausedByCurrentThread() {
    return paused && pauseLock.isHeldByCurrentThread();
  }

  private boolean tryRun(Runnable commit) {
    if (paused) {
      return false;
    }
    commit.run();
    return true;
  }

  /** The guard is entered under the lock, so the next cut waits for it. */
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
