package io.qcc.sim.cli;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import io.qcc.sim.run.Measurement;
import io.qcc.sim.run.Plan;
import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Speculation;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The result of {@code qcc sim}, as text or as JSON. */
record SimReport(
    WorkloadOptions options,
    int rows,
    Plan plan,
    Measurement run,
    @Nullable Speculation speculation,
    Map<String, Long> counts,
    @Nullable Replication replication,
    Faults faults) {

  /** The size of a cluster, and the pause in acknowledgements after each kill of its leader. */
  record Replication(int nodes, List<Duration> pauses) {
    List<Double> pauseSeconds() {
      return pauses.stream().map(pause -> pause.toMillis() / 1e3).toList();
    }
  }

  void print(Console console, boolean json) {
    if (json) {
      console.print(toJson());
    } else {
      printText(console);
    }
  }

  private void printText(Console console) {
    console.report(
        "workload",
        "%s on %s; workers %,d, rows %,d, seed %d",
        options.kind,
        place(),
        plan.workers(),
        rows,
        plan.seed());
    if (faults.count() == 0) {
      console.report(
          "result",
          "valid: %s%s",
          verdict(),
          options.checkHistory ? ", and the history is strictly serializable" : "");
    } else {
      console.report("result", "INVALID: %,d faults, among them", faults.count());
      faults.named().forEach(fault -> console.report("", "%s", fault));
    }
    console.report("committed", "%,d in %.3f s", run.committed(), run.elapsedNanos() / 1e9);
    counts.forEach((name, count) -> console.report(name, "%,d", count));
    if (replication != null && !replication.pauses.isEmpty()) {
      List<Double> sorted = replication.pauseSeconds().stream().sorted().toList();
      console.report(
          "pauses",
          "from a kill to the next acknowledgement: least %.2f s, median %.2f s, most %.2f s",
          sorted.get(0),
          (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2,
          sorted.get(sorted.size() - 1));
    }
    if (options.checkHistory) {
      console.report("history", "limited to %,d transactions a worker", plan.txnsPerWorker());
    }
    console.report("throughput", "%,.0f txn/s", run.txnPerSecond());
    console.report(
        "latency",
        "p50 %,.1f µs, p99 %,.1f µs, p99.9 %,.1f µs, none above %,.1f µs",
        micros(50),
        micros(99),
        micros(99.9),
        run.longestNanos() / 1e3);
    if (plan.duration() != null) {
      console.report("slowest", "%.0f%% of an even share", 100 * run.slowestShare());
    }
    if (speculation != null) {
      console.report(
          "opportunistic", "%,d kept, %,d redone", speculation.kept(), speculation.redone());
    }
  }

  private String place() {
    if (replication != null) {
      return "a cluster of " + replication.nodes;
    }
    return options.bare ? "a plain array" : "the column store";
  }

  private String verdict() {
    if (replication != null) {
      return "the total is constant, each acknowledged transfer was applied once,"
          + " and the digests are equal";
    }
    return options.kind == WorkloadOptions.Kind.BOOKING
        ? "no two bookings overlap, and each refusal had a cause"
        : "no update was lost";
  }

  private JsonObject toJson() {
    JsonObject json = new JsonObject();
    json.addProperty("valid", faults.count() == 0);
    json.addProperty("workload", options.kind.toString());
    json.addProperty("bare", options.bare);
    json.addProperty("historyChecked", options.checkHistory);
    json.addProperty("workers", plan.workers());
    json.addProperty("rows", rows);
    json.addProperty("seed", plan.seed());
    json.addProperty("committed", run.committed());
    json.addProperty("seconds", run.elapsedNanos() / 1e9);
    json.addProperty("txnPerSecond", run.txnPerSecond());
    JsonObject latency = new JsonObject();
    latency.addProperty("p50", micros(50));
    latency.addProperty("p99", micros(99));
    latency.addProperty("p999", micros(99.9));
    latency.addProperty("longest", run.longestNanos() / 1e3);
    json.add("latencyMicros", latency);
    json.addProperty("slowestShare", run.slowestShare());
    if (speculation != null) {
      json.addProperty("kept", speculation.kept());
      json.addProperty("redone", speculation.redone());
    }
    if (replication != null) {
      json.addProperty("nodes", replication.nodes);
      json.add("pauseSeconds", new Gson().toJsonTree(replication.pauseSeconds()));
    }
    counts.forEach(json::addProperty);
    json.addProperty("faultCount", faults.count());
    json.add("faults", new Gson().toJsonTree(faults.named()));
    return json;
  }

  private double micros(double percentile) {
    // The histogram gives a bucket's upper edge, which may exceed the longest time that was
    // measured.
    return Math.min(run.latencyNanos().getValueAtPercentile(percentile), run.longestNanos()) / 1e3;
  }
}
