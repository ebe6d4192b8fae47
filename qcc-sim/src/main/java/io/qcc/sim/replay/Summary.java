package io.qcc.sim.replay;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a replay found.
 *
 * @param difference where the two runs first differed, or null if nowhere
 * @param longestChain the most transactions that must run one after another
 */
public record Summary(
    @Nullable String difference,
    long transactions,
    int distinctKeys,
    List<HotKey> hottestKeys,
    long longestChain,
    long serialNanos,
    long parallelNanos,
    String digest) {

  /** A key, and how many transactions name it. */
  public record HotKey(String key, long transactions) {}

  /** Returns the speed-up that any number of threads could reach, on bodies of equal length. */
  public double possibleSpeedUp() {
    return longestChain == 0 ? 1 : (double) transactions / longestChain;
  }

  public double measuredSpeedUp() {
    return parallelNanos == 0 ? 1 : (double) serialNanos / parallelNanos;
  }
}
