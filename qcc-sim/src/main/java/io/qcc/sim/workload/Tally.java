package io.qcc.sim.workload;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Consumer;

/**
 * Counts each row's increments without relying on the scheduler under test, so that the counts can
 * check it.
 */
public final class Tally {
  private static final long PRIVATE_BYTES = Runtime.getRuntime().maxMemory() / 8;
  private static final int MAX_PRIVATE = 256;

  private final List<long[]> privateCounts = new CopyOnWriteArrayList<>();

  /** The counts of the clients that start once the memory for private counts is used up. */
  private final AtomicLongArray sharedCounts;

  public Tally(int rowCount) {
    sharedCounts = new AtomicLongArray(rowCount);
  }

  /** Returns a function, for one thread, that counts a committed transaction. */
  public synchronized Consumer<Accesses> newCounter() {
    int next = privateCounts.size() + 1;
    if (next > MAX_PRIVATE || (long) next * sharedCounts.length() * Long.BYTES > PRIVATE_BYTES) {
      return this::countShared;
    }
    long[] counts = new long[sharedCounts.length()];
    privateCounts.add(counts);
    return accesses -> {
      for (int i = 0; i < accesses.writeCount(); i++) {
        counts[accesses.row(accesses.written(i))]++;
      }
    };
  }

  /** Adds a fault for each row whose value differs from the number of its increments. */
  public void compare(long[] values, Faults faults) {
    for (int row = 0; row < values.length; row++) {
      long expected = sharedCounts.get(row);
      for (long[] counts : privateCounts) {
        expected += counts[row];
      }
      if (values[row] != expected) {
        faults.add("row " + row + " is " + values[row] + " after " + expected + " increments");
      }
    }
  }

  private void countShared(Accesses accesses) {
    for (int i = 0; i < accesses.writeCount(); i++) {
      sharedCounts.incrementAndGet(accesses.row(accesses.written(i)));
    }
  }
}
