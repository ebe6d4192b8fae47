package io.qcc.sim.cli;

import io.qcc.api.Scheduler;
import io.qcc.sim.cluster.ClusterTransfers;
import io.qcc.sim.cluster.LocalCluster;
import io.qcc.sim.history.RecordedCounters;
import io.qcc.sim.run.Measurement;
import io.qcc.sim.run.Plan;
import io.qcc.sim.run.Simulation;
import io.qcc.sim.run.Threads;
import io.qcc.sim.run.Warmup;
import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Speculation;
import io.qcc.sim.workload.Workload;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs {@code qcc sim}, which warms up, runs a workload, validates it and reports. */
@Command(
    name = "sim",
    description = "Runs a workload on many threads, validates the result, and measures it.",
    footer = "%nExample:%n  qcc sim 8 100000 --workload ycsb --seconds 5")
final class SimCommand implements Callable<Integer> {
  private static final long DEFAULT_TXNS = 100_000;
  private static final int MAX_PLATFORM_WORKERS = 4096;
  private static final Duration LONGEST_DEFAULT_WARMUP = Duration.ofSeconds(5);
  private static final Duration DEFAULT_CLUSTER_RUN = Duration.ofSeconds(20);
  private static final Duration DEFAULT_CLUSTER_WARMUP = Duration.ofSeconds(3);
  private static final int BYTES_PER_WORKER = 24 << 10;
  private static final int SAMPLE_EVERY = 16;

  private final Console console;
  private final Supplier<Scheduler> schedulers;

  @Spec CommandSpec spec = CommandSpec.create();

  @Parameters(
      index = "0",
      paramLabel = "WORKERS",
      converter = Range.Workers.class,
      description = "The number of threads.")
  int workers;

  @Parameters(
      index = "1",
      paramLabel = "ROWS",
      converter = Range.Rows.class,
      description = "The number of rows.")
  int rows;

  @Mixin WorkloadOptions options = new WorkloadOptions();

  @Mixin ClusterOptions cluster = new ClusterOptions();

  @Option(
      names = "--txns",
      paramLabel = "N",
      converter = Range.Transactions.class,
      description = "Transactions for each worker. Default: 100000.")
  @Nullable Long txns;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      converter = Range.Seconds.class,
      description = "Run for this long instead.")
  @Nullable Double seconds;

  @Option(
      names = "--warmup",
      paramLabel = "S",
      converter = Range.UpToMillion.class,
      description =
          "Seconds of warm-up. Default: until the code is compiled, at most 5;"
              + " none with --db.")
  @Nullable Double warmupSeconds;

  @Option(names = "--virtual", description = "Use virtual threads (Java 21 or later).")
  boolean virtual;

  @Option(
      names = "--seed",
      paramLabel = "N",
      converter = Range.Seed.class,
      description = "Fixes each worker's transactions. Default: random.")
  long seed = ThreadLocalRandom.current().nextInt(Integer.MAX_VALUE);

  @Option(names = "--progress", description = "Write 'committed N' lines to standard error.")
  boolean progress;

  @Option(names = "--json", description = "Print the report as JSON.")
  boolean json;

  SimCommand(Console console, Supplier<Scheduler> schedulers) {
    this.console = console;
    this.schedulers = schedulers;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (txns != null && seconds != null) {
      throw mistake("Give --txns or --seconds, not both");
    }
    ThreadFactory threads = threads();
    options.refuseMistakes(spec.commandLine(), rows);
    cluster.refuseMistakes(spec.commandLine(), options, rows);
    Plan plan = cluster.isWanted() ? clusterPlan(threads) : plan(mostTxns(), threads);
    Speculation speculation = options.opportunistic ? new Speculation() : null;
    Faults faults = new Faults();
    Measurement measurement;
    Map<String, Long> counts;
    SimReport.@Nullable Replication replication = null;
    try (ProgressLines lines = new ProgressLines(console, progress);
        Bar bar = new Bar(console, "sim", !progress);
        LocalCluster nodes = cluster.start();
        Workload workload =
            nodes != null
                ? new ClusterTransfers(nodes, rows, cluster.killEvery())
                : options.open(rows, schedulers, speculation)) {
      measurement =
          Simulation.run(
              workload,
              plan,
              (committed, fractionDone) -> {
                lines.set(committed);
                bar.show(fractionDone);
              });
      workload.validate(faults);
      counts = workload.counts();
      if (nodes != null) {
        replication =
            new SimReport.Replication(cluster.nodes, ((ClusterTransfers) workload).pauses());
      }
    }
    new SimReport(options, rows, plan, measurement, speculation, counts, replication, faults)
        .print(console, json);
    return faults.count() == 0 ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private Plan plan(long mostTxns, ThreadFactory threads) {
    long txnsEach =
        seconds != null
            ? mostTxns
            : Math.min(mostTxns, Objects.requireNonNullElse(txns, DEFAULT_TXNS));
    Warmup warmup =
        warmupSeconds != null
            ? new Warmup(duration(warmupSeconds), false)
            : options.db != null ? Warmup.NONE : new Warmup(LONGEST_DEFAULT_WARMUP, true);
    // Every transaction is timed if the bodies dwarf the cost of the clock, or if there are few.
    int sampleEvery = options.workMicros >= 5 || txnsEach < 10_000 ? 1 : SAMPLE_EVERY;
    Duration duration = seconds == null ? null : duration(seconds);
    // The warm-up also fills the history and the fact tables, so it is capped to leave the run
    // room.
    long warmupTxns = mostTxns / 8;
    if (options.checkHistory || (options.appendsRows() && warmupSeconds == null)) {
      warmupTxns = Math.min(warmupTxns, Math.min(txnsEach, 5 * DEFAULT_TXNS));
    }
    return new Plan(workers, warmup, warmupTxns, txnsEach, duration, seed, sampleEvery, threads);
  }

  /** A call takes milliseconds, so each is timed, and the default is a time and not a count. */
  private Plan clusterPlan(ThreadFactory threads) {
    Duration warmup = warmupSeconds != null ? duration(warmupSeconds) : DEFAULT_CLUSTER_WARMUP;
    Duration run = seconds != null ? duration(seconds) : DEFAULT_CLUSTER_RUN;
    long txnsEach = Objects.requireNonNullElse(txns, Long.MAX_VALUE);
    return new Plan(
        workers,
        new Warmup(warmup, false),
        txnsEach,
        txnsEach,
        txns == null ? run : null,
        seed,
        1,
        threads);
  }

  private static Duration duration(double seconds) {
    return Duration.ofNanos((long) (seconds * 1e9));
  }

  /**
   * Returns the most transactions that a worker may run, since a recorded history must fit in the
   * heap.
   */
  private long mostTxns() {
    if (!options.checkHistory) {
      return Long.MAX_VALUE;
    }
    long most = RecordedCounters.capacity(options.maxAccesses(rows)) / workers;
    if (most < Objects.requireNonNullElse(txns, 1L)) {
      throw mistake(
          "With --check-history, --txns may be at most "
              + most
              + " in this heap; raise -Xmx in JAVA_OPTS");
    }
    return most;
  }

  private ThreadFactory threads() {
    long mostWorkers = Runtime.getRuntime().maxMemory() / BYTES_PER_WORKER;
    if (workers > mostWorkers) {
      throw mistake(
          "WORKERS may be at most " + mostWorkers + " in this heap; raise -Xmx in JAVA_OPTS");
    }
    if (virtual) {
      return Threads.virtual()
          .orElseThrow(
              () ->
                  mistake(
                      "--virtual needs Java 21 or later, and this is Java "
                          + Runtime.version().feature()));
    }
    if (workers > MAX_PLATFORM_WORKERS) {
      throw mistake("WORKERS may be at most " + MAX_PLATFORM_WORKERS + " without --virtual");
    }
    return Threads.platform();
  }

  private ParameterException mistake(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
