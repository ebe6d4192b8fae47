package io.qcc.bench.peer;

import io.qcc.sim.workload.Accesses;
import java.util.Arrays;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;

/** Striped read-write locks, taken in the order of their stripes, with no allocation. */
public final class SortedLocks extends PlainCounters {
  /** As many as QCC has queues. */
  static final int STRIPES = 1 << 14;

  /** Each stripe's write lock and then its read lock, so that a write sorts first. */
  private final Lock[] locks = new Lock[2 * STRIPES];

  public SortedLocks(int rowCount) {
    super(rowCount);
    for (int stripe = 0; stripe < STRIPES; stripe++) {
      ReadWriteLock pair = new ReentrantReadWriteLock();
      locks[2 * stripe] = pair.writeLock();
      locks[2 * stripe + 1] = pair.readLock();
    }
  }

  @Override
  public Consumer<Accesses> newCommitter() {
    int[] order = new int[1024];
    return accesses -> {
      for (int i = 0; i < accesses.size(); i++) {
        order[i] = 2 * (accesses.row(i) & (STRIPES - 1)) + (accesses.isWrite(i) ? 0 : 1);
      }
      Arrays.sort(order, 0, accesses.size());
      int held = 0;
      try {
        for (int i = 0; i < accesses.size(); i++) {
          if (held == 0 || order[i] >> 1 != order[held - 1] >> 1) {
            locks[order[i]].lock();
            order[held++] = order[i];
          }
        }
        accesses.applyTo(counters);
      } finally {
        while (held > 0) {
          locks[order[--held]].unlock();
        }
      }
    };
  }
}
