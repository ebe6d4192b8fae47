package io.qcc.sim.cli;

import io.qcc.sim.cluster.ClusterTransfers;
import io.qcc.sim.cluster.LocalCluster;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The options of {@code qcc sim} that move its transfers to a cluster. */
final class ClusterOptions {
  private static final int MIN_NODES_TO_KILL = 3;

  /** It is 0 for no cluster. */
  @Option(
      names = "--cluster",
      paramLabel = "N",
      converter = Range.Nodes.class,
      description = "transfer: run on this many processes on loopback, by default for 20 s.")
  int nodes;

  @Option(
      names = "--kill-every",
      paramLabel = "S",
      converter = Range.Seconds.class,
      description = "Kill the cluster's leader this often, and start it again.")
  @Nullable Double killEverySeconds;

  boolean isWanted() {
    return nodes > 0;
  }

  void refuseMistakes(CommandLine command, WorkloadOptions workload, int rows) {
    if (killEverySeconds != null && nodes < MIN_NODES_TO_KILL) {
      throw new ParameterException(command, "--kill-every needs --cluster 3 or more");
    } else if (!isWanted()) {
      return;
    } else if (workload.kind != WorkloadOptions.Kind.TRANSFER) {
      throw new ParameterException(command, "--cluster needs --workload transfer");
    } else if (rows > ClusterTransfers.MAX_ACCOUNTS) {
      throw new ParameterException(
          command, "ROWS may be at most " + ClusterTransfers.MAX_ACCOUNTS + " with --cluster");
    }
    WorkloadOptions.refuseUnless(
        false, command, "cannot go with --cluster", "--db", "--opportunistic", "--work-us");
  }

  /** Returns null if no cluster is wanted. */
  @Nullable LocalCluster start() throws IOException, InterruptedException {
    if (!isWanted()) {
      return null;
    }
    RatisNoise.silence();
    return LocalCluster.start(List.of(Main.class.getName(), "node", NodeCommand.FOR_SIM), nodes);
  }

  @Nullable Duration killEvery() {
    return killEverySeconds == null ? null : Duration.ofNanos((long) (killEverySeconds * 1e9));
  }
}
