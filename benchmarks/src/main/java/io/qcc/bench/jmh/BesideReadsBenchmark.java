package io.qcc.bench.jmh;

import io.qcc.sim.workload.Transfers;
import io.qcc.sim.workload.Work;
import io.qcc.sim.workload.Workload;
import io.qcc.store.Store;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Transfers from Java, while another thread selects accounts by key at a fixed rate. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH calls the setup first
public class BesideReadsBenchmark extends WorkloadBenchmark {
  @Param({"0", "1000"})
  public int readsPerSecond;

  @Param("1000000")
  public int accounts;

  private final ScheduledExecutorService reader = Executors.newSingleThreadScheduledExecutor();
  private final SplittableRandom random = new SplittableRandom(0);
  private Store store;
  private @Nullable ScheduledFuture<?> reading;

  @Override
  Workload open() {
    store = Store.inMemory();
    return new Transfers(store, accounts, Work.NONE, null);
  }

  /** Reads that are late are made up for, so a busy machine does not lower their number. */
  @Setup(Level.Iteration)
  public void startReading() {
    if (readsPerSecond > 0) {
      long nanos = TimeUnit.SECONDS.toNanos(1) / readsPerSecond;
      reading = reader.scheduleAtFixedRate(this::read, 0, nanos, TimeUnit.NANOSECONDS);
    }
  }

  @TearDown(Level.Iteration)
  public void stopReading() throws ExecutionException, InterruptedException {
    if (reading != null && !reading.cancel(false)) {
      reading.get(); // A read has failed, and this throws why.
    }
    reader.submit(() -> {}).get(); // The last read is over before the store can close.
  }

  @Override
  void cleanUp() {
    reader.shutdown();
  }

  private void read() {
    long id = random.nextInt(accounts);
    List<List<@Nullable Object>> rows =
        store.execute("select id, balance from accounts where id = ?", id).toList();
    if (rows.size() != 1
        || !Long.valueOf(id).equals(rows.get(0).get(0))
        || !(rows.get(0).get(1) instanceof Long balance && balance >= 0)) {
      throw new IllegalStateException("Account " + id + " was read as " + rows);
    }
  }
}
