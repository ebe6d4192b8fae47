package io.qcc.bench;

import static io.qcc.bench.jmh.SchedulerBenchmark.Control.GLOBAL_LOCK;
import static io.qcc.bench.jmh.SchedulerBenchmark.Control.GUAVA_STRIPED;
import static io.qcc.bench.jmh.SchedulerBenchmark.Control.NO_LOCK;
import static io.qcc.bench.jmh.SchedulerBenchmark.Control.OPTIMISTIC;
import static io.qcc.bench.jmh.SchedulerBenchmark.Control.QCC;
import static io.qcc.bench.jmh.SchedulerBenchmark.Control.QCC_OPPORTUNISTIC;
import static io.qcc.bench.jmh.SchedulerBenchmark.Control.QCC_STEPS;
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
  private static final int MILLION = 1_000_000;

  private final List<Comparison> all = new ArrayList<>();
  private final int cores;

  private SchedulerSuite(int cores) {
    this.cores = cores;
  }

  static List<Comparison> comparisons(int cores) {
    SchedulerSuite suite = new SchedulerSuite(cores);
    suite.original();
    suite.rows();
    suite.store();
    suite.skews();
    suite.crowds();
    suite.bodies();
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
    for (int rows : List.of(10, 1000, MILLION)) {
      for (int threads : new TreeSet<>(List.of(1, cores))) {
        Load load = new Load(rows, 0, 0, 0, 0, threads);
        add("rows-" + rows + "-t" + threads, load)
            .against(load.under(SORTED_LOCKS), rows == 1000 ? 2 : Double.NaN)
            .against(load.under(GLOBAL_LOCK));
      }
    }
    for (int threads : new TreeSet<>(List.of(1, cores))) {
      Load pair = new Load(MILLION, 2, 0, 0.5, 0, threads);
      add("pair-t" + threads, pair)
          .against(pair.under(SORTED_LOCKS), 1)
          .against(pair.under(QCC_STEPS));
    }
  }

  private void store() {
    Load load = new Load(1000, 0, 0, 0, 0, cores);
    all.add(
        new Comparison("rows-store", load.describe(), load.under(Control.STORE_ARRAYS))
            .against(load.under(Control.STORE_ROW_BY_ROW)));
  }

  private void skews() {
    Load hot = hot(16, 0);
    add("ycsb-hot", hot)
        .against(hot.under(SORTED_LOCKS), 2.5)
        .against(hot.under(GUAVA_STRIPED), 1.8)
        .against(hot.under(GLOBAL_LOCK))
        .against(hot.under(OPTIMISTIC))
        .against(hot.under(QCC_STEPS))
        .against(hot.under(QCC_OPPORTUNISTIC));
    besideThePeers("ycsb-wide", hot(64, 0));
    besideThePeers("ycsb-reads", new Load(MILLION, 16, 0.99, 0.05, 0, cores));
    besideThePeers("ycsb-uniform", new Load(MILLION, 16, 0, 0.5, 0, cores));
  }

  private void crowds() {
    Load few = hot(16, 0);
    for (int threads : List.of(1, 8)) {
      add("ycsb-t" + threads, few.on(threads)).against(few.on(threads).under(SORTED_LOCKS));
    }
    Load crowd = few.on(CROWD);
    add("ycsb-t64", crowd)
        .against(few.under(QCC, "QCC on " + cores + " threads"), 0.6)
        .against(crowd.under(SORTED_LOCKS), 1.25)
        .against(crowd.under(GLOBAL_LOCK));
    add("scale-threads", crowd).against(few.on(10 * CROWD).under(QCC, "QCC on 640 threads"));
    all.add(
        new Comparison("blocking", "bodies that sleep 1 ms on distinct keys", sleepers(CROWD))
            .against(sleepers(1), 50));
  }

  private void bodies() {
    for (int micros : List.of(1, 5, 50)) {
      Load load = hot(16, micros);
      Comparison comparison =
          add("body-" + micros + "us", load).against(load.under(QCC_OPPORTUNISTIC));
      for (Control peer :
          micros == 5
              ? List.of(SORTED_LOCKS, GUAVA_STRIPED, GLOBAL_LOCK, OPTIMISTIC)
              : List.of(GLOBAL_LOCK, OPTIMISTIC)) {
        comparison.against(load.under(peer), micros == 5 ? 1.2 : Double.NaN);
      }
    }
    Load slow = hot(16, 50);
    all.add(
        new Comparison("body-opportunistic", slow.describe(), slow.under(QCC_OPPORTUNISTIC))
            .against(slow.under(OPTIMISTIC), 1));
    Load uniform = new Load(MILLION, 16, 0, 0.5, 5, cores);
    add("body-uniform", uniform).against(uniform.on(1).under(NO_LOCK, "one thread, no lock"), 1.7);
    add("body-wide", hot(64, 5)).against(hot(64, 5).under(OPTIMISTIC)).withLowerTail();
  }

  private Load hot(int keys, double micros) {
    return new Load(MILLION, keys, 0.99, 0.5, micros, cores);
  }

  private void besideThePeers(String id, Load load) {
    add(id, load)
        .against(load.under(SORTED_LOCKS))
        .against(load.under(GLOBAL_LOCK))
        .against(load.under(OPTIMISTIC));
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
      return under(control, words.replace("qcc ", "QCC, ").replace("qcc", "QCC"));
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
