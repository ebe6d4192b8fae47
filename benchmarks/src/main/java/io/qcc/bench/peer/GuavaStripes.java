package io.qcc.bench.peer;

import com.google.common.util.concurrent.Striped;
import io.qcc.sim.workload.Accesses;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;

/** Guava's {@code bulkGet}. It sorts away the modes, so its locks are exclusive, and cheaper. */
public final class GuavaStripes extends PlainCounters {
  private final Striped<Lock> stripes = Striped.lock(SortedLocks.STRIPES);

  public GuavaStripes(int rowCount) {
    super(rowCount);
  }

  @Override
  public Consumer<Accesses> newCommitter() {
    List<Integer> keys = new ArrayList<>();
    return accesses -> {
      keys.clear();
      for (int i = 0; i < accesses.size(); i++) {
        keys.add(accesses.row(i));
      }
      Iterable<Lock> locks = stripes.bulkGet(keys);
      locks.forEach(Lock::lock);
      try {
        accesses.applyTo(counters);
      } finally {
        locks.forEach(Lock::unlock);
      }
    };
  }
}
