package io.qcc.bench.jmh;

import io.qcc.sim.workload.AccessPattern;
import io.qcc.sim.workload.Accesses;
import io.qcc.sim.workload.Work;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** Draws each thread's transactions beforehand and repeats them, so that drawing is not timed. */
record Pregenerated(AccessPattern source) implements AccessPattern {
  private static final int ACCESSES_PER_THREAD = 1 << 19;

  @Override
  public int rowCount() {
    return source.rowCount();
  }

  @Override
  public int maxAccesses() {
    return source.maxAccesses();
  }

  @Override
  public Consumer<Accesses> newGenerator(RandomGenerator random) {
    Consumer<Accesses> generator = source.newGenerator(random);
    Accesses drawn = new Accesses(maxAccesses(), Work.NONE);
    int[][] transactions = new int[ACCESSES_PER_THREAD / maxAccesses()][];
    for (int t = 0; t < transactions.length; t++) {
      generator.accept(drawn);
      transactions[t] = new int[drawn.size()];
      Arrays.setAll(transactions[t], i -> drawn.row(i) << 1 | (drawn.isWrite(i) ? 1 : 0));
    }
    return new Consumer<>() {
      private int next;

      @Override
      public void accept(Accesses accesses) {
        accesses.clear();
        for (int access : transactions[next]) {
          accesses.add(access >>> 1, (access & 1) != 0);
        }
        next = next + 1 == transactions.length ? 0 : next + 1;
      }
    };
  }
}
