package io.qcc.sim.history;

import io.qcc.sim.workload.Accesses;
import io.qcc.sim.workload.CounterTable;
import io.qcc.sim.workload.Faults;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;

/** Records the transactions on a table. Valid if that history is strictly serializable. */
public final class RecordedCounters implements CounterTable {
  private final CounterTable table;

  /** One list for each client, so that recording synchronizes nobody. */
  private final Queue<List<Trace>> clients = new ConcurrentLinkedQueue<>();

  /** Takes over the table, whose counters must all be zero. */
  public RecordedCounters(CounterTable table) {
    this.table = table;
  }

  /** Returns the most transactions of this size whose history can be checked in this heap. */
  public static long capacity(int accessesEach) {
    long bytes = Math.min(Runtime.getRuntime().maxMemory() / 2, 8L << 30);
    return bytes / (256 + 64L * accessesEach);
  }

  @Override
  public Consumer<Accesses> newCommitter() {
    Consumer<Accesses> committer = table.newCommitter();
    List<Trace> traces = new ArrayList<>();
    clients.add(traces);
    return accesses -> {
      long startNanos = System.nanoTime();
      committer.accept(accesses);
      long endNanos = System.nanoTime();
      String client = Thread.currentThread().getName();
      traces.add(Trace.of(client, traces.size() + 1, startNanos, endNanos, accesses));
    };
  }

  @Override
  public long[] values() {
    return table.values();
  }

  @Override
  public void validate(Faults faults) {
    new HistoryChecker(clients.stream().flatMap(List::stream).toList(), faults).check();
  }

  @Override
  public void resetStatistics() {
    table.resetStatistics();
  }

  @Override
  public void close() {
    table.close();
  }
}
