package io.qcc.bench.jmh;

import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.bench.peer.GlobalLock;
import io.qcc.bench.peer.GuavaStripes;
import io.qcc.bench.peer.Optimistic;
import io.qcc.bench.peer.PlainCounters;
import io.qcc.bench.peer.RowByRow;
import io.qcc.bench.peer.SortedLocks;
import io.qcc.engine.Qcc;
import io.qcc.sim.workload.AccessPattern;
import io.qcc.sim.workload.Accesses;
import io.qcc.sim.workload.AdjacentRows;
import io.qcc.sim.workload.ArrayCounters;
import io.qcc.sim.workload.CounterTable;
import io.qcc.sim.workload.CounterWorkload;
import io.qcc.sim.workload.Speculation;
import io.qcc.sim.workload.StoreCounters;
import io.qcc.sim.workload.Work;
import io.qcc.sim.workload.Workload;
import io.qcc.sim.workload.ZipfRows;
import io.qcc.store.Store;
import java.util.function.Consumer;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The counter workloads under the scheduler, and under each of its peers. */
@State(Scope.Benchmark)
public class SchedulerBenchmark extends WorkloadBenchmark {
  /** What keeps the transactions apart. */
  public enum Control {
    QCC,
    QCC_STEPS,
    QCC_OPPORTUNISTIC,
    SORTED_LOCKS,
    GUAVA_STRIPED,
    GLOBAL_LOCK,
    OPTIMISTIC,
    NO_LOCK,
    STORE_ARRAYS,
    STORE_ROW_BY_ROW
  }

  @Param({"QCC", "SORTED_LOCKS", "GLOBAL_LOCK"})
  public Control control = Control.QCC;

  @Param("1000")
  public int rows;

  /** The keys of a ycsb transaction, or 0 for the rows workload. */
  @Param("0")
  public int keys;

  @Param("0.99")
  public double theta;

  @Param("0.5")
  public double writes;

  /** The same number of steps for every contender, where each would calibrate differently. */
  @Param("0")
  public long workSteps;

  @Override
  Workload open() {
    AccessPattern pattern =
        keys == 0
            ? new AdjacentRows(rows)
            : new Pregenerated(new ZipfRows(rows, keys, theta, writes));
    return new CounterWorkload(pattern, table(), new Work(workSteps));
  }

  private CounterTable table() {
    return switch (control) {
      case QCC -> new ArrayCounters(Qcc.create(), rows, null);
      case QCC_STEPS -> new StepwiseCounters(rows);
      case QCC_OPPORTUNISTIC -> new ArrayCounters(Qcc.create(), rows, new Speculation());
      case SORTED_LOCKS -> new SortedLocks(rows);
      case GUAVA_STRIPED -> new GuavaStripes(rows);
      case GLOBAL_LOCK -> new GlobalLock(rows);
      case OPTIMISTIC -> new Optimistic(rows, Gauges.ABORTS);
      case STORE_ARRAYS -> new StoreCounters(Store.inMemory(), rows, null);
      case STORE_ROW_BY_ROW -> new RowByRow(rows);
      case NO_LOCK -> new PlainCounters(rows);
    };
  }

  private static final class StepwiseCounters extends PlainCounters {
    private final Scheduler scheduler = Qcc.create();

    StepwiseCounters(int rowCount) {
      super(rowCount);
    }

    @Override
    public Consumer<Accesses> newCommitter() {
      Transaction txn = scheduler.acquire();
      return accesses -> {
        try (txn) {
          for (int i = 0; i < accesses.size(); i++) {
            if (accesses.isWrite(i)) {
              txn.write(accesses.row(i));
            } else {
              txn.read(accesses.row(i));
            }
          }
          txn.enqueue();
          txn.awaitUninterruptibly();
          accesses.applyTo(values());
          txn.finish();
        }
      };
    }
  }
}
