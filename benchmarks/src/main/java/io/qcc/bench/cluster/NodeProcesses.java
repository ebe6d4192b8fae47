package io.qcc.bench.cluster;

import io.qcc.bench.compare.Scratch;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Three JVMs on loopback that run one main class, and end when this JVM does. */
final class NodeProcesses implements Closeable {
  private static final String READY = "ready";

  final Map<String, InetSocketAddress> peers = new TreeMap<>();
  private final Class<?> main;
  private final Scratch scratch = new Scratch();
  private final Map<String, Process> running = new HashMap<>();

  /** What a node's main method is given. */
  record Arguments(Path folder, String id, Map<String, InetSocketAddress> peers) {
    static Arguments of(String[] args) {
      Map<String, InetSocketAddress> peers = new TreeMap<>();
      for (int i = 2; i < args.length; i += 2) {
        peers.put(args[i], loopback(Integer.parseInt(args[i + 1])));
      }
      return new Arguments(Path.of(args[0]), args[1], peers);
    }
  }

  NodeProcesses(Class<?> main) throws IOException {
    this.main = main;
    for (int port : freePorts(3)) {
      peers.put("n" + (peers.size() + 1), loopback(port));
    }
    start(List.copyOf(peers.keySet()));
  }

  /** In a node's JVM, says that it is ready, and ends it once the benchmark has gone. */
  static void serve() throws IOException {
    System.out.println(READY);
    System.in.transferTo(OutputStream.nullOutputStream());
    Runtime.getRuntime().halt(0);
  }

  static List<Integer> freePorts(int count) throws IOException {
    if (count == 0) {
      return new ArrayList<>();
    }
    // Each stays bound until all are found, so that they differ.
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      List<Integer> ports = freePorts(count - 1);
      ports.add(probe.getLocalPort());
      return ports;
    }
  }

  void start(List<String> ids) throws IOException {
    for (String id : ids) {
      List<String> command = new ArrayList<>();
      command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
      command.addAll(List.of("-Xms1g", "-Xmx1g", "-XX:+UseParallelGC"));
      command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
      command.addAll(List.of(scratch.folder().resolve(id).toString(), id));
      peers.forEach((peer, at) -> command.addAll(List.of(peer, Integer.toString(at.getPort()))));
      Redirect errors = Redirect.appendTo(log(id).toFile());
      running.put(id, new ProcessBuilder(command).redirectError(errors).start());
    }
    for (String id : ids) {
      BufferedReader out = Objects.requireNonNull(running.get(id)).inputReader();
      if (out.lines().noneMatch(READY::equals)) {
        String why = Files.readString(log(id));
        close();
        throw new IOException("Node " + id + " did not start: " + why);
      }
    }
  }

  /** Sends SIGKILL, and waits for the process to end. */
  void kill(String id) {
    Objects.requireNonNull(running.remove(id)).destroyForcibly().onExit().join();
  }

  @Override
  public void close() throws IOException {
    List.copyOf(running.keySet()).forEach(this::kill);
    scratch.close();
  }

  private Path log(String id) throws IOException {
    return scratch.folder().resolve(id + ".log");
  }

  private static InetSocketAddress loopback(int port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }
}
