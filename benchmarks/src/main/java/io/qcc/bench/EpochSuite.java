package io.qcc.bench;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.Contender;
import io.qcc.bench.compare.JmhContender;
import io.qcc.bench.jmh.EpochBenchmark;
import java.util.List;
import java.util.Map;

/** The comparisons of the epoch library. */
final class EpochSuite {
  private EpochSuite() {}

  static List<Comparison> comparisons(int cores) {
    return List.of(
        new Comparison("epoch-guard", "enter, read, leave", by("QCC", "guard", cores))
            .against(by("ReentrantReadWriteLock", "readWriteLock", cores), 5)
            .against(by("StampedLock", "stampedLock", cores)),
        new Comparison(
                "epoch-quiescent", "reads, reporting in every 256", by("QCC", "quiescent", cores))
            .against(by("bare volatile read", "bare", cores), 1 / 1.2)
            .against(by("QCC, through a cell", "quiescentCell", cores)),
        new Comparison(
            "epoch-synchronize", "latency beside readers", by("QCC", "synchronize", cores)),
        new Comparison("epoch-defer", "callbacks deferred and run", by("QCC", "defer", 1)));
  }

  private static Contender by(String name, String method, int threads) {
    return new JmhContender(name, EpochBenchmark.class, method, threads, Map.of());
  }
}
