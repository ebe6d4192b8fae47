package io.qcc.cluster.faults;

import io.qcc.cluster.ClusterClient;
import io.qcc.cluster.ClusterStatus;
import io.qcc.cluster.ClusterUnavailableException;
import io.qcc.cluster.Trap;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** Three nodes and a spare, as processes behind a {@link Network}. Closing it kills them all. */
final class ProcessCluster implements AutoCloseable {
  private static final List<String> IDS = List.of("n1", "n2", "n3", "n4");
  private static final Duration WATCHDOG = Duration.ofMinutes(3);

  final Network network = new Network();
  private final Path root;
  private final Trap trap;
  private final Map<String, InetSocketAddress> addresses = new TreeMap<>();
  private final List<String> members = new CopyOnWriteArrayList<>(IDS.subList(0, 3));
  private final Map<String, Integer> wipes = new HashMap<>();
  private final Map<String, NodeProcess> running = new ConcurrentHashMap<>();

  /** A stopped process cannot notice that the test has gone. */
  private final Thread reaper = new Thread(() -> running.values().forEach(NodeProcess::kill));

  ProcessCluster(Path root, Trap trap) throws IOException {
    this.root = root;
    this.trap = trap;
    for (String id : IDS) {
      addresses.put(id, network.open(id));
    }
    Runtime.getRuntime().addShutdownHook(reaper);
  }

  List<String> members() {
    return List.copyOf(members);
  }

  String spare() {
    return IDS.stream().filter(id -> !members.contains(id)).findFirst().orElseThrow();
  }

  ClusterClient.Builder client() {
    return trap.open(ClusterClient.builder(List.copyOf(addresses.values())))
        .timeout(Duration.ofSeconds(20));
  }

  /** Starts nodes on their folders. One that is no member waits to be added. */
  void start(List<String> ids) throws IOException {
    for (String id : ids) {
      Map<String, InetSocketAddress> peers = new TreeMap<>(addresses);
      peers.keySet().removeIf(peer -> !peer.equals(id) && !members.contains(peer));
      List<String> flags =
          List.of(
              "-D" + NodeMain.TRAP + "=" + trap,
              "-D" + NodeMain.JOIN + "=" + !members.contains(id));
      running.put(id, new NodeProcess(folder(id), id, peers, flags));
      network.route(id, running.get(id).address);
    }
    await(ids + " have started", () -> ids.stream().allMatch(id -> running.get(id).hasStarted()));
  }

  void kill(List<String> ids) {
    List<NodeProcess> doomed = ids.stream().map(running::remove).toList();
    doomed.forEach(NodeProcess::kill);
    ids.forEach(network::unroute);
    doomed.forEach(NodeProcess::awaitDeath);
  }

  /** Gives a dead node an empty folder. */
  void wipe(String id) {
    wipes.merge(id, 1, Integer::sum);
  }

  void signal(String id, String signal) throws IOException, InterruptedException {
    running.get(id).signal(signal);
  }

  /** Makes a node slow to apply entries, though not to store them, until this is closed. */
  Closeable brake(String id) throws IOException {
    Path brake = Files.createFile(NodeMain.brake(folder(id)));
    return () -> Files.delete(brake);
  }

  void isolate(String id) {
    IDS.stream().filter(other -> !other.equals(id)).forEach(other -> network.cut(id, other));
  }

  void add(String id) {
    persist(id + " is added", client -> client.addNode(id, addresses.get(id)));
    members.add(id);
  }

  /** Removes a member, and kills it if it has not stopped by itself. */
  void remove(String id) {
    members.remove(id);
    persist(id + " is removed", client -> client.removeNode(id));
    if (running.containsKey(id)) {
      kill(List.of(id));
    }
  }

  String leader() {
    return ask(
        "there is a leader",
        client ->
            client.status().nodes().stream()
                .filter(node -> node.role() == ClusterStatus.Role.LEADER)
                .map(ClusterStatus.Node::id)
                .findFirst());
  }

  /** Waits until every member gives its digest at one position. */
  List<ClusterStatus.Node> awaitDigests() {
    return ask(
        "all members have caught up",
        client -> {
          List<ClusterStatus.Node> all = client.status().nodes();
          List<ClusterStatus.Node> behind = all.stream().filter(n -> n.digest().isEmpty()).toList();
          behind.forEach(
              n -> System.out.printf("  %s is %s at %d%n", n.id(), n.role(), n.position()));
          return behind.isEmpty() ? Optional.of(all) : Optional.empty();
        });
  }

  /** Repeats a request that may be repeated, until the cluster is available for it. */
  void persist(String what, Consumer<ClusterClient> request) {
    ask(
        what,
        client -> {
          request.accept(client);
          return Optional.of(true);
        });
  }

  <T> T ask(String what, Function<ClusterClient, Optional<T>> question) {
    try (ClusterClient client = client().connect()) {
      return awaitValue(
          what,
          () -> {
            try {
              return question.apply(client);
            } catch (ClusterUnavailableException e) {
              System.out.println("  It is not yet true that " + what + ": " + e.getMessage());
              return Optional.empty();
            }
          });
    }
  }

  /** Waits, and fails if a member stops by itself meanwhile. */
  void await(String what, BooleanSupplier condition) {
    awaitValue(what, () -> Optional.of(condition.getAsBoolean()).filter(holds -> holds));
  }

  @Override
  public void close() throws IOException {
    kill(List.copyOf(running.keySet()));
    Runtime.getRuntime().removeShutdownHook(reaper);
    network.close();
  }

  private <T> T awaitValue(String what, Supplier<Optional<T>> value) {
    long deadline = System.nanoTime() + WATCHDOG.toNanos();
    while (true) {
      for (String id : members) {
        if (running.containsKey(id) && !running.get(id).isAlive()) {
          throw failure(id + " stopped by itself");
        }
      }
      Optional<T> found = value.get();
      if (found.isPresent()) {
        return found.get();
      } else if (System.nanoTime() - deadline > 0 || Thread.currentThread().isInterrupted()) {
        throw failure("It never came true that " + what);
      }
      LockSupport.parkNanos(20_000_000);
    }
  }

  private Path folder(String id) {
    return root.resolve(id + "." + wipes.getOrDefault(id, 0));
  }

  private AssertionError failure(String message) {
    StringBuilder text = new StringBuilder(message);
    running.forEach((id, node) -> text.append("\n--- " + id + "\n" + node.lastOutput()));
    return new AssertionError(text.toString());
  }
}
