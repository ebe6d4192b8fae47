package io.qcc.bench.jmh;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import io.qcc.sim.replay.Ledger;
import io.qcc.sim.replay.Replay;
import io.qcc.sim.replay.TraceBatch;
import io.qcc.sim.replay.TraceReader;
import io.qcc.sim.workload.Work;
import io.qcc.store.command.CsvCursor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A whole log through the ordered executor, a serial loop, or a pool that keeps no order. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH calls the setup first
public class OrderedBenchmark {
  private static final int UNIFORM_TASKS = 20_000;
  private static final int UNIFORM_KEYS = 100_000;

  /** A CSV file with the columns from_address and to_address, or "uniform". */
  @Param("uniform")
  public String trace;

  @Param("2")
  public int workers;

  @Param("0")
  public long workSteps;

  private final Scheduler scheduler = Qcc.create();
  private final Lock[] locks =
      Stream.generate(ReentrantLock::new).limit(1 << 14).toArray(Lock[]::new);
  private TraceBatch log;
  private Ledger ledger;
  private long passes;
  private boolean unordered;
  private OrderedExecutor executor;
  private ExecutorService pool;

  @Setup
  public void setUp() throws IOException {
    log = trace.equals("uniform") ? uniform() : read(Path.of(trace));
    ledger = new Ledger(new Work(workSteps));
    ledger.begin(log);
    executor = scheduler.ordered(workers);
    pool = Executors.newFixedThreadPool(workers);
  }

  @TearDown
  public void validate() {
    scheduler.close();
    pool.shutdown();
    Ledger expected = new Ledger(Work.NONE);
    expected.begin(log);
    for (long pass = 0; pass < passes; pass++) {
      IntStream.range(0, log.size()).forEach(expected::apply);
    }
    if (!unordered && ledger.firstDifference(expected) >= 0) {
      throw new IllegalStateException("The result differs from a serial run's");
    }
  }

  @Benchmark
  public void ordered() throws InterruptedException {
    passes++;
    Replay.runAll(log, executor, ledger::apply);
  }

  @Benchmark
  public void serial() {
    passes++;
    IntStream.range(0, log.size()).forEach(ledger::apply);
  }

  /**
   * For tasks of two keys. With no order there is no one right result to check, only that all run.
   */
  @Benchmark
  public void pool() throws InterruptedException {
    passes++;
    unordered = true;
    CountDownLatch left = new CountDownLatch(log.size());
    Keys keys = Keys.create();
    for (int i = 0; i < log.size(); i++) {
      int txn = i;
      int one = (int) log.keysOf(txn, keys).idAt(0) % locks.length;
      int other = (int) keys.idAt(keys.size() - 1) % locks.length;
      pool.execute(() -> applyLocked(txn, Math.min(one, other), Math.max(one, other), left));
    }
    left.await();
  }

  /** Submits at half of what the workers can do, and times each task from its submission. */
  @Benchmark
  public void halfLoad() throws InterruptedException {
    passes++;
    long gapNanos = 2 * new Work(workSteps).nanos() / workers;
    CountDownLatch left = new CountDownLatch(log.size());
    Keys keys = Keys.create();
    long start = System.nanoTime();
    for (int i = 0; i < log.size(); i++) {
      int txn = i;
      while (System.nanoTime() - start < txn * gapNanos) {
        LockSupport.parkNanos(gapNanos); // spinning would take a worker's core
      }
      long submitted = System.nanoTime();
      executor.execute(
          log.keysOf(txn, keys),
          () -> {
            ledger.apply(txn);
            Gauges.LATENCY_NANOS.recordValue(System.nanoTime() - submitted);
            left.countDown();
          });
    }
    left.await();
  }

  private void applyLocked(int txn, int low, int high, CountDownLatch left) {
    locks[low].lock();
    locks[high].lock();
    try {
      ledger.apply(txn);
    } finally {
      locks[high].unlock();
      locks[low].unlock();
      left.countDown();
    }
  }

  private static TraceBatch uniform() {
    TraceBatch batch = new TraceBatch();
    SplittableRandom random = new SplittableRandom(1);
    for (int txn = 0; txn < UNIFORM_TASKS; txn++) {
      batch.add(Keys.create().writeAll(random.longs(2, 0, UNIFORM_KEYS).toArray()), txn);
    }
    return batch;
  }

  private static TraceBatch read(Path file) throws IOException {
    try (CsvCursor rows = CsvCursor.open(file)) {
      return new TraceReader(rows, List.of("from_address", "to_address"), List.of(), null).next();
    }
  }
}
