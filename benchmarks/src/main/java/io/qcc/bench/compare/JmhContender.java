package io.qcc.bench.compare;

import io.qcc.bench.jmh.Gauges;
import io.qcc.sim.run.Threads;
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

/** A JMH benchmark in a fork of its own, one iteration to a turn. */
public record JmhContender(
    String name, Class<?> benchmark, String method, int threads, Map<String, Object> params)
    implements Contender {
  private static final int WARMUP_ITERATIONS = 3;

  static {
    System.setProperty("jmh.ignoreLock", "true"); // our forks are alive together, and take turns
  }

  @Override
  public Entrant start(Pace pace) throws Exception {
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

  private Options options(Pace pace, Path socket) {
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
    return params.containsKey("engine");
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
      return new Sample(
          crowded && overall > 0 ? overall : turn.getPrimaryResult().getScore(),
          gauge(turn, Gauges.P50_MICROS),
          gauge(turn, Gauges.P99_MICROS),
          gauge(turn, Gauges.ABORTS_EACH),
          gauge(turn, "gc.alloc.rate.norm"));
    }

    private static double gauge(IterationResult turn, String name) {
      Result<?> result = turn.getSecondaryResults().get(name);
      return result == null ? Double.NaN : result.getScore();
    }
  }
}
