package io.qcc.sim.workload;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.random.RandomGenerator;
import org.agrona.collections.IntHashSet;
import org.apache.commons.rng.sampling.distribution.AliasMethodDiscreteSampler;
import org.apache.commons.rng.sampling.distribution.SharedStateDiscreteSampler;

/** The {@code ycsb} workload: distinct rows, where row r is drawn in proportion to (r+1)^-theta. */
public final class ZipfRows implements AccessPattern {
  /**
   * The heap that the sampler's tables take for each row while they are built, if they are padded
   * as much as they can be.
   */
  public static final int BYTES_PER_ROW = 56;

  private final int rowCount;
  private final int keys;
  private final double writeShare;
  private final SharedStateDiscreteSampler sampler;

  public ZipfRows(int rowCount, int keys, double theta, double writeShare) {
    this.rowCount = rowCount;
    this.keys = Math.min(keys, rowCount);
    this.writeShare = writeShare;
    double[] weights = new double[rowCount];
    Arrays.setAll(weights, row -> Math.pow(row + 1.0, -theta));
    // Only the tables are shared. Each generator brings its own source of randomness.
    this.sampler = AliasMethodDiscreteSampler.of(new SplittableRandom(0)::nextLong, weights);
  }

  @Override
  public int rowCount() {
    return rowCount;
  }

  @Override
  public int maxAccesses() {
    return keys;
  }

  @Override
  public Consumer<Accesses> newGenerator(RandomGenerator random) {
    IntSupplier draws = draws(random);
    IntHashSet chosen = new IntHashSet(keys * 4);
    return accesses -> {
      accesses.clear();
      chosen.clear();
      while (accesses.size() < keys) {
        int row = draws.getAsInt();
        if (chosen.add(row)) {
          accesses.add(row, random.nextDouble() < writeShare);
        }
      }
    };
  }

  IntSupplier draws(RandomGenerator random) {
    return sampler.withUniformRandomProvider(random::nextLong)::sample;
  }
}
