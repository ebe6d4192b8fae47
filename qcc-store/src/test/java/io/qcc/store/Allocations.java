package io.qcc.store;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

/** Measures work in allocated bytes, which unlike time do not depend on the machine's load. */
public final class Allocations {
  private Allocations() {}

  /** Returns the least of many runs, since the first ones also load classes and bind. */
  public static long leastBytesOf(Runnable work) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    for (int i = 0; i < 20; i++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      work.run();
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    return least;
  }
}
