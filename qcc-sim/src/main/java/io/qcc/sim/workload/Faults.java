package io.qcc.sim.workload;

import java.util.ArrayList;
import java.util.List;

/** What a validation found wrong: the number of faults, and the first few in words. */
public final class Faults {
  private static final int MAX_NAMED = 10;

  private final List<String> named = new ArrayList<>();
  private long count;

  public synchronized void add(String fault) {
    if (count++ < MAX_NAMED) {
      named.add(fault);
    }
  }

  public synchronized long count() {
    return count;
  }

  public synchronized List<String> named() {
    return List.copyOf(named);
  }
}
