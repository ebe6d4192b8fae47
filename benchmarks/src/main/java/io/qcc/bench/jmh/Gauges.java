package io.qcc.bench.jmh;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.AggregationPolicy;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/** Reports what a benchmark records beside its throughput. A fork runs one benchmark at a time. */
public final class Gauges implements InternalProfiler {
  /**
   * JMH adds up each thread's own rate, which counts a starved thread's late burst many times over.
   */
  public static final String PER_SECOND = "rate";

  /** The throughput of a benchmark that does its work on other threads than JMH's. */
  public static final String REPORTED_PER_SECOND = "reported";

  public static final String P50_MICROS = "p50";
  public static final String P99_MICROS = "p99";
  public static final String ABORTS_EACH = "aborts";

  static final Recorder LATENCY_NANOS = new Recorder(TimeUnit.HOURS.toNanos(1), 2);
  static final LongAdder ABORTS = new LongAdder();

  private static volatile double reportedPerSecond = Double.NaN;

  private long startNanos;

  /** Gives the throughput of the iteration that is ending, which must record a latency too. */
  static void reportRate(double perSecond) {
    reportedPerSecond = perSecond;
  }

  @Override
  public String getDescription() {
    return "Latency and aborts";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    LATENCY_NANOS.reset();
    ABORTS.reset();
    startNanos = System.nanoTime();
  }

  @Override
  public List<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    double seconds = (System.nanoTime() - startNanos) / 1e9;
    Histogram nanos = LATENCY_NANOS.getIntervalHistogram();
    return nanos.getTotalCount() == 0
        ? List.of()
        : List.of(
            gauge(PER_SECOND, result.getMetadata().getAllOps() / seconds),
            gauge(REPORTED_PER_SECOND, reportedPerSecond),
            gauge(P50_MICROS, nanos.getValueAtPercentile(50) / 1e3),
            gauge(P99_MICROS, nanos.getValueAtPercentile(99) / 1e3),
            gauge(ABORTS_EACH, ABORTS.doubleValue() / result.getMetadata().getAllOps()));
  }

  private static ScalarResult gauge(String name, double value) {
    return new ScalarResult(name, value, "", AggregationPolicy.AVG);
  }
}
