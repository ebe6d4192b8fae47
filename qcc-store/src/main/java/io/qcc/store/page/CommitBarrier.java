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
  private final ReentrantLock cutting = new ReentrantLock(true);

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

  /** Runs {@code cut} while no commit is being applied. */
  <T> T between(Supplier<T> cut) {
    Headroom.require(Headroom.STEP_KILOBYTES);
    cutting.lock();
    try {
      paused = true;
      domain.synchronize();
      return cut.get();
    } finally {
      paused = false;
      cutting.unlock();
    }
  }

  boolean isPausedByCurrentThread() {
    return paused && cutting.isHeldByCurrentThread();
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
    cutting.lock();
    try {
      domain.withGuard(
          guard -> {
            cutting.unlock();
            commit.run();
            return true;
          });
    } finally {
      if (cutting.isHeldByCurrentThread()) {
        cutting.unlock();
      }
    }
  }
}
