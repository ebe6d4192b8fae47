package io.qcc.bench;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.Contender;
import io.qcc.bench.compare.JmhContender;
import io.qcc.bench.jmh.OrderedBenchmark;
import io.qcc.sim.workload.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The comparisons of the ordered executor. A rate counts whole logs. */
final class OrderedSuite {
  private OrderedSuite() {}

  static List<Comparison> comparisons(int cores) {
    List<Comparison> all = new ArrayList<>();
    Log empty = new Log("uniform", cores, 0);
    all.add(
        new Comparison("ordered-empty", empty.describe(), empty.by("QCC", "ordered"))
            .against(empty.by("pool with sorted locks", "pool"), 1.2)
            .against(empty.by("serial loop", "serial")));
    all.add(new Log("uniform", cores, 1).besideSerial("ordered-1us", Double.NaN));
    all.add(new Log("uniform", cores, 2).besideSerial("ordered-2us", Double.NaN));
    Log uniform = new Log("uniform", cores, 20);
    all.add(uniform.besideSerial("ordered-20us", 1.7));
    String trace = System.getenv("QCC_TRACE");
    if (trace != null) {
      all.add(new Log(trace, cores, 20).besideSerial("ordered-trace", 1.7));
    }
    all.add(
        new Comparison(
            "ordered-latency",
            "at half load, " + uniform.describe(),
            uniform.by("QCC", "halfLoad")));
    return all;
  }

  private record Log(String trace, int workers, int micros) {
    Comparison besideSerial(String id, double target) {
      return new Comparison(id, describe(), by("QCC", "ordered"))
          .against(by("serial loop", "serial"), target);
    }

    Contender by(String name, String method) {
      Map<String, Object> params =
          Map.of("trace", trace, "workers", workers, "workSteps", Work.ofMicros(micros).steps());
      return new JmhContender(name, OrderedBenchmark.class, method, 1, params);
    }

    String describe() {
      String log = trace.equals("uniform") ? "20,000 tasks on two uniform keys" : "a trace";
      return log + "; bodies of " + micros + " µs; threads: " + workers;
    }
  }
}
