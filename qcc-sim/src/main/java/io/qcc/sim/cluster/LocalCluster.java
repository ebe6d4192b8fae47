package io.qcc.sim.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Nodes that run as child processes on loopback, in a temporary folder.
 *
 * <p>{@link #close} ends them and deletes the folder, and a shutdown hook does the same. A process
 * is started only under the monitor and before that, so none outlives it. If this JVM is killed,
 * the nodes see the end of their standard input, and exit.
 */
public final class LocalCluster implements AutoCloseable {
  /** Below the ports of outgoing connections, one of which could take a killed node's port. */
  private static final int MIN_PORT = 10_000;

  private static final int MAX_PORT = 30_000;
  private static final Duration LONGEST_START = Duration.ofMinutes(2);

  private final List<String> node;
  private final Map<String, InetSocketAddress> peers;
  private final Path folder;
  private final Thread hook = new Thread(this::destroy, "cluster-cleanup");

  /** This and {@code closed} are guarded by the monitor. */
  private final Map<String, Process> processes = new HashMap<>();

  private boolean closed;

  private LocalCluster(List<String> node, int size) throws IOException {
    this.node = node;
    this.peers = freeAddresses(size);
    this.folder = Files.createTempDirectory("qcc-cluster");
  }

  /**
   * Returns a cluster whose nodes all listen.
   *
   * @param node the main class and the arguments that start {@code qcc node}
   */
  public static LocalCluster start(List<String> node, int size)
      throws IOException, InterruptedException {
    LocalCluster cluster = new LocalCluster(node, size);
    try {
      Runtime.getRuntime().addShutdownHook(cluster.hook);
      for (String id : cluster.peers.keySet()) {
        cluster.launch(id);
      }
      for (String id : cluster.peers.keySet()) {
        cluster.awaitReady(id);
      }
      return cluster;
    } catch (IOException | InterruptedException | RuntimeException e) {
      cluster.close();
      throw e;
    }
  }

  List<InetSocketAddress> addresses() {
    return List.copyOf(peers.values());
  }

  /** Sends SIGKILL, and waits for the end of the process. */
  synchronized void kill(String id) throws InterruptedException {
    processOf(id).destroyForcibly().waitFor();
  }

  void restart(String id) throws IOException, InterruptedException {
    launch(id);
    awaitReady(id);
  }

  /** Returns why each node that does not run has stopped. */
  synchronized List<String> stoppedNodes() {
    return peers.keySet().stream()
        .filter(id -> !processOf(id).isAlive())
        .map(this::whyStopped)
        .toList();
  }

  @Override
  public void close() {
    destroy();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      // The hook runs, and finds nothing left to do.
    }
  }

  private synchronized void launch(String id) throws IOException {
    requireOpen();
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // A JVM that is killed deletes none of its temporary files.
    command.addAll(List.of("-XX:-UsePerfData", "-Djava.io.tmpdir=" + folder));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(node);
    command.addAll(List.of(folder.resolve(id).toString(), "--id", id, "--peers", peerList()));
    processes.put(
        id,
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(outputOf(id).toFile())
            .start());
  }

  private void awaitReady(String id) throws InterruptedException {
    long start = System.nanoTime();
    while (!isReady(id)) {
      if (System.nanoTime() - start > LONGEST_START.toNanos()) {
        throw new IllegalStateException(
            "Node " + id + " has not started in " + LONGEST_START.toSeconds() + " s");
      }
      Thread.sleep(20);
    }
  }

  private synchronized boolean isReady(String id) {
    if (!processOf(id).isAlive()) {
      throw new IllegalStateException("The cluster cannot run: " + whyStopped(id));
    }
    return linesOf(id).contains("ready");
  }

  private String whyStopped(String id) {
    List<String> lines = linesOf(id);
    return "node "
        + id
        + " has exited with code "
        + processOf(id).exitValue()
        + (lines.isEmpty() ? "" : ", after: " + lines.get(lines.size() - 1));
  }

  private List<String> linesOf(String id) {
    try {
      return new String(Files.readAllBytes(outputOf(id)), UTF_8).lines().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Path outputOf(String id) {
    return folder.resolve(id + ".log");
  }

  private Process processOf(String id) {
    requireOpen();
    return Objects.requireNonNull(processes.get(id));
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The cluster has been shut down");
    }
  }

  private String peerList() {
    return peers.entrySet().stream()
        .map(peer -> peer.getKey() + "=127.0.0.1:" + peer.getValue().getPort())
        .collect(Collectors.joining(","));
  }

  private synchronized void destroy() {
    if (closed) {
      return;
    }
    closed = true;
    processes.values().forEach(Process::destroyForcibly);
    processes.values().forEach(LocalCluster::awaitEnd);
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot delete " + folder + ": " + e.getMessage(), e);
    }
  }

  /** An interrupt must not cut this short, since a process that still runs may write a file. */
  private static void awaitEnd(Process process) {
    boolean interrupted = false;
    while (process.isAlive()) {
      try {
        process.waitFor();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static Map<String, InetSocketAddress> freeAddresses(int count) throws IOException {
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    Map<String, InetSocketAddress> free = new LinkedHashMap<>();
    int port = ThreadLocalRandom.current().nextInt(MIN_PORT, MAX_PORT);
    for (; free.size() < count; port++) {
      try (ServerSocket probe = new ServerSocket(port, 1, loopback)) {
        free.put("n" + (free.size() + 1), new InetSocketAddress(loopback, port));
      } catch (BindException taken) {
        if (port > MAX_PORT + 1000) {
          throw taken;
        }
      }
    }
    return free;
  }
}
