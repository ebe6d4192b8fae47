package io.qcc.bench.jmh;

import com.google.common.util.concurrent.Uninterruptibles;
import io.qcc.engine.Qcc;
import io.qcc.sim.workload.FeeLedger;
import io.qcc.sim.workload.FeeLedger.FeeAccess;
import io.qcc.sim.workload.FeeWorkload;
import io.qcc.sim.workload.Work;
import io.qcc.sim.workload.Workload;
import java.util.concurrent.TimeUnit;
import java.util.function.LongUnaryOperator;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The {@code fee} workload, with the fee account accumulated or written. */
@State(Scope.Benchmark)
public class FeeBenchmark extends WorkloadBenchmark {
  static final int ACCOUNTS = 1_000_000;

  @Param public FeeAccess access = FeeAccess.ACCUMULATED;

  @Param("0")
  public long workSteps;

  /** Whether each body sleeps for 1 ms instead of computing. */
  @Param("false")
  public boolean sleeps;

  @Override
  Workload open() {
    LongUnaryOperator work = sleeps ? FeeBenchmark::sleep : new Work(workSteps)::perform;
    return new FeeWorkload(Qcc.create(), new FeeLedger(ACCOUNTS, access, work), null);
  }

  /** Sleepers in single file would leave some turns with no sample, and so with another rate. */
  @Override
  boolean samplesLatency() {
    return !sleeps;
  }

  private static long sleep(long input) {
    Uninterruptibles.sleepUninterruptibly(1, TimeUnit.MILLISECONDS);
    return input;
  }
}
