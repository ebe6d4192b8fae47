package io.qcc.bench.jmh;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.FeeLedger;
import io.qcc.sim.workload.FeeLedger.FeeAccess;
import io.qcc.sim.workload.FeeLedger.Transfer;
import io.qcc.sim.workload.Work;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A whole log of the {@code fee} workload's transfers through the ordered executor. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH calls the setup first
public class OrderedFeeBenchmark {
  private static final int TASKS = 20_000;

  @Param public FeeAccess access;

  @Param("2")
  public int workers;

  @Param("0")
  public long workSteps;

  private final Scheduler scheduler = Qcc.create();
  private FeeLedger ledger;
  private List<Transfer> log;
  private OrderedExecutor executor;
  private long submitted;

  @Setup
  public void setUp() {
    ledger = new FeeLedger(FeeBenchmark.ACCOUNTS, access, new Work(workSteps)::perform);
    SplittableRandom random = new SplittableRandom(1);
    log = Stream.generate(() -> ledger.newTransfer().draw(random)).limit(TASKS).toList();
    executor = scheduler.ordered(workers);
  }

  @TearDown
  public void validate() {
    scheduler.close();
    Faults faults = new Faults();
    ledger.validate(submitted, faults);
    WorkloadBenchmark.requireNone(faults);
  }

  @Benchmark
  public void ordered() throws InterruptedException {
    submitted += log.size();
    CountDownLatch left = new CountDownLatch(log.size());
    Keys keys = Keys.create();
    for (Transfer transfer : log) {
      executor.execute(
          transfer.declareIn(keys),
          () -> {
            transfer.apply();
            left.countDown();
          });
    }
    left.await();
  }
}
