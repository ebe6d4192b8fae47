package io.qcc.bench;

import static io.qcc.bench.jmh.SchedulerBenchmark.Control.GLOBAL_LOCK;
import static io.qcc.bench.jmh.SchedulerBenchmark.Control.GUAVA_STRIPED;
import static io.qcc.bench.jmh.SchedulerBenchmark.Control.QCC;
import static io.qcc.bench.jmh.SchedulerBenchmark.Control.SORTED_LOCKS;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.Contender;
import io.qcc.bench.compare.JmhContender;
import io.qcc.bench.compare.ProgramContender;
import io.qcc.bench.jmh.BlockingBenchmark;
import io.qcc.bench.jmh.SchedulerBenchmark;
import io.qcc.bench.jmh.SchedulerBenchmark.Control;
import io.qcc.sim.workload.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;

/** The comparisons of the scheduler. */
final class SchedulerSuite {
  private static final int CROWD = 64;

  private final List<Comparison> all = new ArrayList<>();
  private final int cores;

  private SchedulerSuite(int cores) {
    this.cores = cores;
  }

  static List<Comparison> comparisons(int cores) {
    SchedulerSuite suite = new SchedulerSuite(cores);
    suite.original();
    suite.rows();
    suite.crowds();
    return suite.all;
  }

  private void original() {
    for (int workers : new TreeSet<>(List.of(1, cores))) {
      original("original-1000-t" + workers, workers, 1000, " --bare", 4);
      original("original-10-t" + workers, workers, 10, " --bare", workers == 1 ? 1.5 : 1.2);
    }
    original("original-store", cores, 1000, "", 2);
  }

  private void original(String id, int workers, int rows, String option, double target) {
    String arguments = workers + " " + rows + option;
    Contender sim = ProgramContender.sim("QCC", arguments);
    ProgramContender.original(workers, rows)
        .ifPresent(
            c -> all.add(new Comparison(id, "qcc sim " + arguments, sim).against(c, target)));
  }

  private void rows() {
    for (int threads : new TreeSet<>(List.of(1, cores))) {
      Load load = new Load(1000, 0, 0, 0, 0, threads);
      add("rows-1000-t" + threads, load)
          .against(load.under(SORTED_LOCKS), 2)
          .against(load.under(GLOBAL_LOCK));
    }
  }

  private void crowds() {
    Load few = new Load(1_000_000, 16, 0.99, 0.5, 0, cores);
    add("ycsb", few)
        .against(few.under(SORTED_LOCKS), 2.5)
        .against(few.under(GUAVA_STRIPED), 1.8)
        .against(few.under(GLOBAL_LOCK));
    Load crowd = few.on(CROWD);
    add("ycsb-t64", crowd)
        .against(few.under(QCC, "QCC on " + cores + " threads"), 0.6)
        .against(crowd.under(SORTED_LOCKS), 1.25)
        .against(crowd.under(GLOBAL_LOCK));
    all.add(
        new Comparison("blocking", "bodies that sleep 1 ms on distinct keys", sleepers(CROWD))
            .against(sleepers(1), 50));
  }

  private Comparison add(String id, Load load) {
    Comparison comparison = new Comparison(id, load.describe(), load.under(QCC));
    all.add(comparison);
    return comparison;
  }

  private static Contender sleepers(int threads) {
    return new JmhContender(
        "QCC, threads: " + threads, BlockingBenchmark.class, "sleep", threads, Map.of());
  }

  /** A counter workload; {@code rows} if there are no keys, and else {@code ycsb}. */
  private record Load(int rows, int keys, double theta, double writes, double micros, int threads) {
    Load on(int otherThreads) {
      return new Load(rows, keys, theta, writes, micros, otherThreads);
    }

    Contender under(Control control) {
      String words = control.name().toLowerCase(Locale.ROOT).replace('_', ' ');
      return under(control, words.replace("qcc", "QCC"));
    }

    Contender under(Control control, String name) {
      long steps = Work.ofMicros(micros).steps();
      Map<String, Object> params =
          Map.of(
              "control",
              control,
              "rows",
              rows,
              "keys",
              keys,
              "theta",
              theta,
              "writes",
              writes,
              "workSteps",
              steps);
      return new JmhContender(name, SchedulerBenchmark.class, "commit", threads, params);
    }

    String describe() {
      String pattern =
          keys == 0
              ? "rows"
              : String.format(
                  Locale.ROOT, "ycsb, %d keys, theta %s, %.0f%% writes", keys, theta, 100 * writes);
      return String.format(
          Locale.ROOT,
          "%s; %,d rows; bodies of %.0f µs; threads: %d",
          pattern,
          rows,
          micros,
          threads);
    }
  }
}
