package io.qcc.bench.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;

import io.qcc.bench.compare.Scratch;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * A primary and a synchronous standby in a temporary folder. They listen on loopback only, and ask
 * for a random password. A commit waits until both have flushed it.
 */
final class Postgres implements Closeable {
  private static final String HOST = "127.0.0.1";
  private static final String USER = "bench";

  /** PostgreSQL refuses to run as root, so root runs it as nobody. */
  private static final int NOBODY = 65534;

  private static final List<String> SETTINGS =
      List.of(
          "listen_addresses = '" + HOST + "'",
          "unix_socket_directories = ''",
          "shared_buffers = 512MB",
          "max_wal_size = 4GB",
          "max_connections = 150",
          "synchronous_commit = on",
          "synchronous_standby_names = '*'");

  private final Path binaries;
  private final Scratch scratch = new Scratch();
  private final String password = UUID.randomUUID().toString();
  private final boolean isRoot = "root".equals(System.getProperty("user.name"));
  private final List<Integer> ports = NodeProcesses.freePorts(2);
  private final List<String> started = new CopyOnWriteArrayList<>();
  private final Thread reaper = new Thread(this::stop);

  Postgres(Path binaries) throws IOException {
    this.binaries = binaries.toAbsolutePath();
    Runtime.getRuntime().addShutdownHook(reaper);
    try {
      setUp();
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  Connection connect() throws SQLException {
    return DriverManager.getConnection(
        "jdbc:postgresql://" + HOST + ":" + ports.get(0) + "/postgres", USER, password);
  }

  @Override
  public void close() throws IOException {
    stop();
    Runtime.getRuntime().removeShutdownHook(reaper);
    scratch.close();
  }

  private void setUp() throws IOException {
    Files.writeString(scratch.folder().resolve("password"), password);
    if (isRoot) {
      Files.setAttribute(scratch.folder().resolve("password"), "unix:uid", NOBODY);
      Files.setAttribute(scratch.folder(), "unix:uid", NOBODY);
    }
    run("initdb", "-D", "primary", "-U", USER, "-A", "scram-sha-256", "--pwfile=password");
    Files.write(scratch.folder().resolve("primary/postgresql.conf"), SETTINGS, APPEND);
    start("primary", ports.get(0));
    String source = "host=" + HOST + " port=" + ports.get(0) + " user=" + USER;
    run("pg_basebackup", "-D", "standby", "-d", source, "-R", "--checkpoint=fast");
    start("standby", ports.get(1));
  }

  private void start(String server, int port) throws IOException {
    run("pg_ctl", "start", "-D", server, "-l", server + ".log", "-o", "-p " + port);
    started.add(0, server);
  }

  private void stop() {
    for (String server : started) {
      try {
        run("pg_ctl", "stop", "-D", server, "-m", "immediate");
      } catch (IOException e) {
        System.err.println("bench: " + e.getMessage());
      }
    }
    started.clear();
  }

  private void run(String program, String... args) throws IOException {
    List<String> command = new ArrayList<>();
    if (isRoot) {
      command.addAll(
          List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups"));
    }
    command.add(binaries.resolve(program).toString());
    command.addAll(List.of(args));
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(scratch.folder().toFile()).redirectErrorStream(true);
    // The caller's own settings could name another server.
    builder.environment().keySet().removeIf(name -> name.startsWith("PG"));
    builder.environment().put("PGPASSWORD", password);
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(program + " failed: " + output);
    }
  }
}
