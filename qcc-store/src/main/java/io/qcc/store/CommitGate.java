package io.qcc.store;

import io.qcc.epoch.EpochDomain;
import io.qcc.epoch.Guard;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * Lets a snapshot cut between commits, while commits share no cache line with each other.
 *
 * <p>A commit enters a guard and then reads the flag. A cut sets the flag and then waits for the
 * guards. So the commit is waited for, or it sees the flag and stays out.
 */
final class CommitGate {
  private final EpochDomain commits = EpochDomain.create();

  /** Fair, so that a loop of snapshots cannot starve the commits. */
  private final ReentrantLock cutting = new ReentrantLock(true);

  private volatile boolean paused;

  Guard enter() {
    Guard guard = commits.enter();
    if (!paused) {
      return guard;
    }
    guard.close();
    cutting.lock();
    try {
      return commits.enter();
    } finally {
      cutting.unlock();
    }
  }

  /** Waits for the commits that are being applied now, and stops none. */
  void awaitApplying() {
    commits.synchronize();
  }

  /** Runs {@code cut} while no commit is being applied. */
  <T> T between(Supplier<T> cut) {
    cutting.lock();
    try {
      paused = true;
      commits.synchronize();
      return cut.get();
    } finally {
      paused = false;
      cutting.unlock();
    }
  }
}
