package io.qcc.bench;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.Contender;
import io.qcc.bench.compare.JmhContender;
import io.qcc.bench.jmh.BookingBenchmark;
import io.qcc.bench.jmh.CrowdBenchmark;
import io.qcc.bench.jmh.FeeBenchmark;
import io.qcc.bench.jmh.OrderedFeeBenchmark;
import io.qcc.sim.workload.FeeLedger.FeeAccess;
import io.qcc.sim.workload.Work;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** The comparisons in which all transactions share one thing: a fee account, a room or a key. */
final class SharingSuite {
  static final String CROWD = "crowd";

  private static final int BODY_MICROS = 5;
  private static final int SLEEPERS = 64;

  private SharingSuite() {}

  static List<Comparison> comparisons(int cores) {
    long steps = Work.ofMicros(BODY_MICROS).steps();
    String bodies = "; bodies of " + BODY_MICROS + " µs; threads: " + cores;
    return List.of(
        fee(
            "fee-5us",
            "fee" + bodies,
            1.7,
            (name, access) ->
                commits(
                    name, FeeBenchmark.class, cores, Map.of("access", access, "workSteps", steps))),
        fee(
            "fee-ordered",
            "fee, as a log of 20,000 ordered tasks" + bodies,
            1.7,
            (name, access) ->
                new JmhContender(
                    name,
                    OrderedFeeBenchmark.class,
                    "ordered",
                    1,
                    Map.of("access", access, "workSteps", steps, "workers", cores))),
        fee(
            "fee-sleep",
            "fee; bodies that sleep 1 ms; threads: " + SLEEPERS,
            50,
            (name, access) ->
                commits(
                    name, FeeBenchmark.class, SLEEPERS, Map.of("access", access, "sleeps", true))),
        booking("booking-minutes", "one room, a key for each minute" + bodies, cores, steps, 1),
        booking(
            "booking-millis",
            "one room, a key for each millisecond" + bodies,
            cores,
            steps,
            60_000));
  }

  /** A rate counts reads, and the percentiles are those of the writer's wait. */
  static Comparison crowd(Path jdk) {
    String work =
        "10,000 virtual threads read one key for 10 ms; p50 and p99 are the wait of a writer that"
            + " comes every 100 ms; on "
            + jdk.getFileName();
    return new Comparison(CROWD, work, readers("QCC", CrowdBenchmark.Control.QCC).on(jdk))
        .against(readers("fair read-write lock", CrowdBenchmark.Control.FAIR_LOCK).on(jdk), 0.8)
        .withMedianAtMost(2);
  }

  private static Comparison fee(
      String id, String work, double target, BiFunction<String, FeeAccess, Contender> contender) {
    return new Comparison(id, work, contender.apply("QCC", FeeAccess.ACCUMULATED))
        .against(contender.apply("QCC, fee written", FeeAccess.WRITTEN), target);
  }

  private static Comparison booking(
      String id, String work, int threads, long steps, long keysPerMinute) {
    BiFunction<String, BookingBenchmark.Control, Contender> contender =
        (name, control) ->
            commits(
                name,
                BookingBenchmark.class,
                threads,
                Map.of(
                    "control", control,
                    "clients", threads,
                    "workSteps", steps,
                    "keysPerMinute", keysPerMinute));
    return new Comparison(
            id, "booking; " + work, contender.apply("QCC", BookingBenchmark.Control.QCC))
        .against(contender.apply("one lock for the room", BookingBenchmark.Control.ROOM_LOCK), 1.5);
  }

  private static Contender commits(
      String name, Class<?> benchmark, int threads, Map<String, Object> params) {
    return new JmhContender(name, benchmark, "commit", threads, params);
  }

  private static JmhContender readers(String name, CrowdBenchmark.Control control) {
    return new JmhContender(name, CrowdBenchmark.class, "write", 1, Map.of("control", control));
  }
}
