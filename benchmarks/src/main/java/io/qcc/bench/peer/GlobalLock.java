package io.qcc.bench.peer;

import io.qcc.sim.workload.Accesses;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;

/** One lock around every transaction. */
public final class GlobalLock extends PlainCounters {
  private final ReentrantLock lock = new ReentrantLock();

  public GlobalLock(int rowCount) {
    super(rowCount);
  }

  @Override
  public Consumer<Accesses> newCommitter() {
    return accesses -> {
      lock.lock();
      try {
        accesses.applyTo(counters);
      } finally {
        lock.unlock();
      }
    };
  }
}
