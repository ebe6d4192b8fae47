package io.qcc.sim.workload;

import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** The {@code rows} workload: a run of up to 100 rows, each read or incremented at even odds. */
public record AdjacentRows(int rowCount) implements AccessPattern {
  private static final int MAX_RUN = 100;

  @Override
  public int maxAccesses() {
    return Math.min(MAX_RUN, Math.max(1, rowCount - 1));
  }

  @Override
  public Consumer<Accesses> newGenerator(RandomGenerator random) {
    return accesses -> {
      int length = Math.min(MAX_RUN, 1 + random.nextInt(Math.max(1, rowCount - 1)));
      int start = random.nextInt(rowCount - length + 1);
      accesses.clear();
      for (int done = 0; done < length; done += Long.SIZE) {
        accesses.addRun((long) start + done, Math.min(Long.SIZE, length - done), random.nextLong());
      }
    };
  }
}
