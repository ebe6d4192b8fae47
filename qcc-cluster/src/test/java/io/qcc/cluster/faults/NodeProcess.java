package io.qcc.cluster.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.ChildJvm;
import io.qcc.testing.Loopback;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One life of a node: a JVM that runs {@link NodeMain}. */
final class NodeProcess {
  private static final int TAIL_CHARS = 6_000;

  final InetSocketAddress address = Loopback.freeAddress();
  private final Path log;
  private final Process process;

  NodeProcess(Path folder, String id, Map<String, InetSocketAddress> peers, List<String> properties)
      throws IOException {
    List<String> flags =
        new ArrayList<>(List.of("-ea", "-Xmx1g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    flags.addAll(properties);
    List<String> args = new ArrayList<>(List.of(folder.toString(), id, "" + address.getPort()));
    peers.forEach((peer, at) -> args.add(peer + "=" + at.getPort()));
    log = Files.createTempFile(folder.getParent(), id + "-", ".log");
    process =
        ChildJvm.command(flags, NodeMain.class, args.toArray(String[]::new))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  boolean hasStarted() {
    return output().contains(NodeMain.STARTED);
  }

  boolean isAlive() {
    return process.isAlive();
  }

  /** Sends SIGKILL, which ends a stopped process too. */
  void kill() {
    process.toHandle().destroyForcibly();
  }

  void awaitDeath() {
    process.onExit().join();
  }

  void signal(String name) throws IOException, InterruptedException {
    assertThat(isAlive()).as("alive, so that the id is still its own").isTrue();
    Process kill = new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start();
    assertThat(kill.waitFor()).as("the exit code of kill").isZero();
  }

  String lastOutput() {
    String output = output();
    return output.substring(Math.max(0, output.length() - TAIL_CHARS));
  }

  private String output() {
    try {
      return Files.readString(log, ISO_8859_1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
