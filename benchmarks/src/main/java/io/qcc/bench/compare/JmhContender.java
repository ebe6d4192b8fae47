package io.qcc.bench.compare;

import io.qcc.bench.jmh.Gauges;
import io.qcc.sim.run.Threads;
import java.io.File;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * A JMH benchmark in a fork of its own, one iteration to a turn.
 *
 * @param jdk the home of the fork's JDK, or null for this one
 * @param release where the fork takes the libraries from, or null for this build
 */
public record JmhContender(
    String name,
    Class<?> benchmark,
    String method,
    int threads,
    Map<String, Object> params,
    @Nullable Path jdk,
    @Nullable Release release)
    implements Contender {
  private static final int WARMUP_ITERATIONS = 3;
  private static final String CLASS_PATH = "java.class.path";

  static {
    System.setProperty("jmh.ignoreLock", "true"); // our forks are alive together, and take turns
  }

  public JmhContender(
      String name, Class<?> benchmark, String method, int threads, Map<String, Object> params) {
    this(name, benchmark, method, threads, params, null, null);
  }

  public JmhContender named(String otherName) {
    return new JmhContender(otherName, benchmark, method, threads, params, jdk, release);
  }

  public JmhContender on(Path otherJdk) {
    return new JmhContender(name, benchmark, method, threads, params, otherJdk, release);
  }

  public JmhContender on(Release earlier) {
    return new JmhContender(name, benchmark, method, threads, params, jdk, earlier);
  }

  /**
   * JMH has no option for a fork's class path, and copies this JVM's property. Contenders start one
   * at a time, so no other fork sees the change.
   */
  @Override
  public Entrant start(Pace pace) throws Exception {
    String classPath = System.getProperty(CLASS_PATH);
    if (release != null) {
      System.setProperty(CLASS_PATH, release.classes() + File.pathSeparator + classPath);
    }
    try {
      return fork(pace);
    } finally {
      System.setProperty(CLASS_PATH, classPath);
    }
  }

  private Entrant fork(Pace pace) throws Exception {
    Path folder = Files.createTempDirectory("qcc-bench");
    Path socket = folder.resolve("turns");
    try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      server.bind(UnixDomainSocketAddress.of(socket));
      FutureTask<RunResult> run =
          new FutureTask<>(
              () -> {
                try (server) {
                  return new Runner(options(pace, socket)).runSingle();
                }
              });
      Threads.platform().newThread(run).start();
      try {
        return new Fork(server.accept(), run);
      } catch (ClosedChannelException e) {
        throw new IllegalStateException(name + " ended before its first turn: " + run.get(), e);
      }
    } finally {
      Files.deleteIfExists(socket);
      Files.delete(folder);
    }
  }

  private Options options(Pace pace, Path socket) throws IOException {
    // A crowd starves the JIT compiler too.
    int rounds = threads > Runtime.getRuntime().availableProcessors() ? 8 : WARMUP_ITERATIONS;
    // A database has far more code to compile, and H2 most of all.
    rounds = Math.max(rounds, isDatabase() ? 12 : 0);
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(Pattern.quote(benchmark.getName() + "." + method) + "$")
            .forks(1)
            .threads(threads)
            .jvmArgs(heap())
            .warmupIterations(rounds)
            .warmupTime(TimeValue.milliseconds(pace.warmup().toMillis() / WARMUP_ITERATIONS))
            .measurementIterations(pace.turns())
            .measurementTime(TimeValue.milliseconds(pace.turn().toMillis()))
            .addProfiler(Turnstile.class, socket.toString())
            .addProfiler(Gauges.class)
            .addProfiler(GCProfiler.class)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    params.forEach((param, value) -> options.param(param, value.toString()));
    if (jdk != null) {
      options.jvm(jdk.resolve("bin").resolve("java").toString());
    }
    if (release != null) {
      options.addProfiler(ReleaseCheck.class, release.classes().toString());
    }
    return options.build();
  }

  /**
   * A fixed size, since growing it would pause a contender in its turn. It is touched beforehand,
   * as a running server's is, except for a database, which needs room for the rows that it adds.
   */
  private String[] heap() {
    String size = isDatabase() ? "6g" : (384 + 8 * threads) + "m";
    String touch = isDatabase() ? "-XX:-AlwaysPreTouch" : "-XX:+AlwaysPreTouch";
    return new String[] {"-Xms" + size, "-Xmx" + size, "-Xmn96m", touch};
  }

  private boolean isDatabase() {
    return params.containsKey("engine") || params.containsKey("accounts");
  }

  private static final class Fork implements Entrant {
    private final SocketChannel channel;
    private final Future<RunResult> run;

    Fork(SocketChannel channel, Future<RunResult> run) throws Exception {
      this.channel = channel;
      this.run = run;
      awaitIdle();
    }

    @Override
    public void takeTurn() throws Exception {
      channel.write(ByteBuffer.allocate(1));
      awaitIdle();
    }

    @Override
    public List<Sample> finish() throws Exception {
      try (channel) {
        channel.write(ByteBuffer.allocate(1));
        return run.get().getAggregatedResult().getIterationResults().stream()
            .map(Fork::sample)
            .toList();
      }
    }

    private void awaitIdle() throws Exception {
      if (channel.read(ByteBuffer.allocate(1)) < 0) {
        throw new IllegalStateException("A fork ended early: " + run.get());
      }
    }

    private static Sample sample(IterationResult turn) {
      boolean crowded =
          turn.getBenchmarkParams().getThreads() > Runtime.getRuntime().availableProcessors();
      double overall = gauge(turn, Gauges.PER_SECOND);
      double counted = crowded && overall > 0 ? overall : turn.getPrimaryResult().getScore();
      double reported = gauge(turn, Gauges.REPORTED_PER_SECOND);
      // JMH divides the bytes by its own count of operations, so they go with that count only.
      boolean isCounted = Double.isNaN(reported);
      return new Sample(
          isCounted ? counted : reported,
          gauge(turn, Gauges.P50_MICROS),
          gauge(turn, Gauges.P99_MICROS),
          gauge(turn, Gauges.ABORTS_EACH),
          isCounted ? gauge(turn, "gc.alloc.rate.norm") : Double.NaN);
    }

    private static double gauge(IterationResult turn, String name) {
      Result<?> result = turn.getSecondaryResults().get(name);
      return result == null ? Double.NaN : result.getScore();
    }
  }
}
