package io.qcc.store.page;

import io.qcc.epoch.EpochDomain;
import io.qcc.epoch.Guard;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * Lets a cut fall between commits, while commits share no cache line with each other.
 *
 * <p>A commit enters a guard and then reads the flag. A cut sets the flag and then waits for the
 * guards. So the commit is waited for, or it sees the flag and stays out. Guards therefore never
 * nest here, and none is held across a body.
 */
final class Gate {
  private static final int SPINS = 256;

  private final EpochDomain domain;

  /** Fair, so that a loop of snapshots cannot starve the commits. */
  private final ReentrantLock cutting = new ReentrantLock(true);

  private volatile boolean paused;

  Gate(EpochDomain domain) {
    this.domain = domain;
  }

  Guard enter() {
    for (int spins = 0; spins < SPINS; spins++) {
      if (!paused) {
        Guard guard = domain.enter();
        if (!paused) {
          return guard;
        }
        guard.close();
      }
      Thread.onSpinWait();
    }
    cutting.lock();
    try {
      return domain.enter();
    } finally {
      cutting.unlock();
    }
  }

  /** Runs {@code cut} while no commit is being applied. */
  <T> T between(Supplier<T> cut) {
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
}
