package io.qcc.sim.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.qcc.cluster.ClusterClient;
import io.qcc.cluster.ClusterStatus;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs {@code qcc status}, which reports on the members of a cluster, however they are. */
@Command(
    name = "status",
    description = "Shows each node of a cluster, with its digest at one position of the log.",
    footer = "%nExample:%n  qcc status qcc://127.0.0.1:7001,127.0.0.1:7002")
final class StatusCommand implements Callable<Integer> {
  private final Console console;

  @Mixin ClientOptions cluster = new ClientOptions();

  @Option(names = "--json", description = "Print the report as JSON.")
  boolean json;

  StatusCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    try (ClusterClient client = cluster.connect()) {
      List<ClusterStatus.Node> nodes = client.status().nodes();
      if (json) {
        console.print(toJson(nodes));
      } else {
        nodes.forEach(this::print);
      }
    }
    return ExitCode.OK;
  }

  private void print(ClusterStatus.Node node) {
    console.report(
        Console.visible(node.id()) + " ",
        "%-8s  %s%s%s",
        roleOf(node),
        addressOf(node),
        node.position() < 0 ? "" : "  position " + node.position(),
        node.digest().isEmpty() ? "" : "  digest " + node.digest());
  }

  private static JsonObject toJson(List<ClusterStatus.Node> nodes) {
    JsonArray array = new JsonArray();
    for (ClusterStatus.Node node : nodes) {
      JsonObject each = new JsonObject();
      each.addProperty("id", node.id());
      each.addProperty("address", addressOf(node));
      each.addProperty("role", roleOf(node));
      each.addProperty("position", node.position() < 0 ? null : node.position());
      each.addProperty("digest", node.digest().isEmpty() ? null : node.digest());
      array.add(each);
    }
    JsonObject report = new JsonObject();
    report.add("nodes", array);
    return report;
  }

  private static String roleOf(ClusterStatus.Node node) {
    return node.role().name().toLowerCase(Locale.ROOT);
  }

  private static String addressOf(ClusterStatus.Node node) {
    InetSocketAddress address = node.address();
    String host = address.getHostString();
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
  }
}
