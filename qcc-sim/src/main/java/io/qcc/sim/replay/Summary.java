package io.qcc.sim.replay;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a replay found.
 *
 * @param difference where the two runs first differed, or null if nowhere
 * @param longestChain the most transactions that must run one after another
 * @param longestChainIfWritten the same, if every accumulated key were written instead
 */
public record Summary(
    @Nullable String difference,
    long transactions,
    int distinctKeys,
    List<HotKey> hottestKeys,
    long longestChain,
    long longestChainIfWritten,
    long serialNanos,
    long parallelNanos,
    String digest) {

  /** A key, and how many transactions name it. */
  public record HotKey(String key, long transactions) {}

  /** Returns the speed-up that any number of threads could reach, on bodies of equal length. */
  public double possibleSpeedUp() {
    return speedUpWith(longestChain);
  }

  public double possibleSpeedUpIfWritten() {
    return speedUpWith(longestChainIfWritten);
  }

  public double measuredSpeedUp() {
    return parallelNanos == 0 ? 1 : (double) serialNanos / parallelNanos;
  }

  private double speedUpWith(long chain) {
    return chain == 0 ? 1 : (double) transactions / chain;
  }
}
