package io.qcc.sim.cli;

import io.qcc.cluster.ClusterClient;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

/** Runs {@code qcc snapshot}, after which no node needs the log so far. */
@Command(
    name = "snapshot",
    description = "Has every node of a cluster take a snapshot, and waits for that.",
    footer = "%nExample:%n  qcc snapshot qcc://127.0.0.1:7001")
final class SnapshotCommand implements Callable<Integer> {
  @Mixin ClientOptions cluster = new ClientOptions();

  @Override
  public Integer call() {
    try (ClusterClient client = cluster.connect()) {
      client.takeSnapshots();
    }
    return ExitCode.OK;
  }
}
