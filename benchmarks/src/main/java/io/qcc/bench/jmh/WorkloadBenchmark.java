package io.qcc.bench.jmh;

import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Workload;
import java.io.IOException;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.ThreadParams;

/** Runs a workload's clients on JMH's threads, and validates what they leave. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH calls the setup first
public abstract class WorkloadBenchmark {
  private static final int SAMPLE_EVERY = 64;

  private Workload opened;

  abstract Workload open() throws Exception;

  void cleanUp() throws IOException {}

  /** With no samples of latency there are no {@link Gauges}, and the rate is JMH's own. */
  boolean samplesLatency() {
    return true;
  }

  @Setup
  public void setUp() throws Exception {
    opened = open();
  }

  @TearDown
  public void validate() throws IOException {
    try {
      validateAndClose(opened);
    } finally {
      cleanUp();
    }
  }

  public static void validateAndClose(Workload workload) {
    Faults faults = new Faults();
    workload.validate(faults);
    workload.close();
    requireNone(faults);
  }

  static void requireNone(Faults faults) {
    if (faults.count() > 0) {
      throw new IllegalStateException("Invalid result: " + faults.named());
    }
  }

  @Benchmark
  public void commit(Client client, ThreadParams thread) {
    Runnable next = client.next;
    if (next == null) {
      next = opened.newClient(new SplittableRandom(thread.getThreadIndex()));
      client.next = next;
    }
    if (++client.count % SAMPLE_EVERY != 0 || !samplesLatency()) {
      next.run();
    } else {
      long start = System.nanoTime();
      next.run();
      Gauges.LATENCY_NANOS.recordValue(System.nanoTime() - start);
    }
  }

  /** One thread's client. */
  @State(Scope.Thread)
  public static class Client {
    @Nullable Runnable next;
    int count;
  }
}
