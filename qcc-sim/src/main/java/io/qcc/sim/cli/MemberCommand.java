package io.qcc.sim.cli;

import io.qcc.cluster.ClusterClient;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Runs {@code qcc member}, which changes the members of a running cluster. */
@Command(
    name = "member",
    description = "Adds a node to a cluster, or removes one.",
    subcommands = {MemberCommand.Add.class, MemberCommand.Remove.class},
    footer = "%nExample:%n  qcc member add qcc://127.0.0.1:7001 n4=127.0.0.1:7004")
final class MemberCommand {
  @Command(name = "add", description = "Adds a node that runs with --join, once it has caught up.")
  static final class Add implements Callable<Integer> {
    @Mixin ClientOptions cluster = new ClientOptions();

    @Parameters(index = "1", paramLabel = "ID=HOST:PORT", description = "The new member.")
    String member = "";

    @Override
    public Integer call() {
      RatisNoise.silence();
      Map.Entry<String, InetSocketAddress> added =
          Clusters.member(cluster.spec.commandLine(), member);
      try (ClusterClient client = cluster.connect()) {
        client.addNode(added.getKey(), added.getValue());
      }
      return ExitCode.OK;
    }
  }

  @Command(name = "remove", description = "Removes a node, which need not be running.")
  static final class Remove implements Callable<Integer> {
    @Mixin ClientOptions cluster = new ClientOptions();

    @Parameters(index = "1", paramLabel = "ID", description = "The member.")
    String id = "";

    @Override
    public Integer call() {
      try (ClusterClient client = cluster.connect()) {
        if (!client.removeNode(id)) {
          throw new IllegalStateException(id + " is not a member");
        }
      }
      return ExitCode.OK;
    }
  }
}
