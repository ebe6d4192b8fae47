package io.qcc.sim.cli;

import io.qcc.cluster.ClusterNode;
import io.qcc.sim.cluster.Bank;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs {@code qcc node}, which serves as one member of a cluster until it is ended or stops. */
@Command(
    name = "node",
    description = "Runs one node of a cluster, and prints 'ready' once it listens.",
    footer =
        "%nExample:%n  qcc node n1.db --id n1 \\%n"
            + "    --peers n1=127.0.0.1:7001,n2=127.0.0.1:7002,n3=127.0.0.1:7003")
final class NodeCommand implements Callable<Integer> {
  static final String FOR_SIM = "--for-sim";

  private final Console console;

  @Spec CommandSpec spec = CommandSpec.create();

  @Parameters(paramLabel = "DIR", description = "The folder of its log and its store.")
  Path folder = Path.of("");

  @Option(names = "--id", required = true, paramLabel = "ID", description = "Which peer it is.")
  String id = "";

  @Option(
      names = "--peers",
      required = true,
      paramLabel = "ID=HOST:PORT,...",
      description = "All members, this one included.")
  String peers = "";

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "The address to bind. Default: its own among the peers.")
  @Nullable String listen;

  @Option(names = "--join", description = "Start as a new member, and wait to be added.")
  boolean join;

  @Option(names = "--socket", description = "Let query, shell and backup read DIR/store.")
  boolean socket;

  @Mixin TlsOptions tls = new TlsOptions();

  @Option(names = "--insecure", description = "Allow plain text off loopback.")
  boolean insecure;

  /** Such a node has the simulation's procedures, and exits when its parent has gone. */
  @Option(names = FOR_SIM, hidden = true)
  boolean forSim;

  NodeCommand(Console console) {
    this.console = console;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The queue takes the failure.
  public Integer call() throws IOException, InterruptedException {
    RatisNoise.silence();
    if (forSim) {
      haltAtEndOfInput();
    }
    BlockingQueue<Optional<Throwable>> end = new ArrayBlockingQueue<>(1);
    try (ClusterNode node = builder().start()) {
      Runtime.getRuntime().addShutdownHook(new Thread(node::close, "node-shutdown"));
      node.stopped().whenComplete((nothing, failure) -> end.add(Optional.ofNullable(failure)));
      console.out().println("ready");
      return end.take().map(this::report).orElse(ExitCode.OK);
    }
  }

  private int report(Throwable failure) {
    Throwable cause = failure.getCause();
    Throwable reason = failure instanceof CompletionException && cause != null ? cause : failure;
    return console.fail(String.valueOf(reason.getMessage()), ExitCode.SOFTWARE);
  }

  private ClusterNode.Builder builder() {
    if (insecure && tls.isGiven()) {
      throw mistake("--insecure cannot go with TLS");
    }
    ClusterNode.Builder builder;
    try {
      builder = ClusterNode.builder(folder, id, members());
    } catch (IllegalArgumentException e) {
      throw mistake(String.valueOf(e.getMessage()));
    }
    tls.read(spec.commandLine()).ifPresent(builder::tls);
    if (listen != null) {
      builder.listenOn(Clusters.endpoint(spec.commandLine(), listen));
    }
    if (insecure) {
      builder.insecure();
    }
    if (join) {
      builder.join();
    }
    if (socket) {
      builder.socket();
    }
    if (forSim) {
      builder.procedures(Bank.procedures());
    }
    return builder;
  }

  private Map<String, InetSocketAddress> members() {
    Map<String, InetSocketAddress> members = new LinkedHashMap<>();
    for (String peer : peers.split(",", -1)) {
      Map.Entry<String, InetSocketAddress> member = Clusters.member(spec.commandLine(), peer);
      if (members.containsKey(member.getKey()) || members.containsValue(member.getValue())) {
        throw mistake("--peers repeats the id or the address of " + peer);
      }
      members.put(member.getKey(), member.getValue());
    }
    if (!members.containsKey(id)) {
      throw mistake("--peers must include this node, " + id);
    }
    return members;
  }

  private static void haltAtEndOfInput() {
    Thread watcher =
        new Thread(
            () -> {
              try {
                System.in.transferTo(OutputStream.nullOutputStream());
              } catch (IOException broken) {
                // The parent has gone just the same.
              }
              Runtime.getRuntime().halt(ExitCode.SOFTWARE);
            },
            "parent-watcher");
    watcher.setDaemon(true);
    watcher.start();
  }

  private ParameterException mistake(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
