package io.qcc.bench.jmh;

import io.qcc.epoch.EpochCell;
import io.qcc.epoch.EpochDomain;
import io.qcc.epoch.Guard;
import io.qcc.epoch.QuiescentReader;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.concurrent.locks.StampedLock;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;
import org.openjdk.jmh.infra.ThreadParams;

/** Reading one shared reference in each way, and what a writer pays. */
@State(Scope.Benchmark)
public class EpochBenchmark {
  private static final int READS_PER_EVENT = 256;

  private final EpochDomain domain = EpochDomain.create();
  private final EpochCell<Object> cell = new EpochCell<>(domain, value -> {});
  private final Lock readLock = new ReentrantReadWriteLock().readLock();
  private final StampedLock stamped = new StampedLock();
  private final LongAdder deferred = new LongAdder();
  private volatile Object shared = new Object();

  @TearDown
  public void validate() {
    domain.close();
    if (domain.stats().reclaimed() != deferred.sum()) {
      throw new IllegalStateException("Not every callback ran once");
    }
  }

  @Benchmark
  public Object guard() {
    try (Guard guard = domain.enter()) {
      return shared;
    }
  }

  @Benchmark
  public Object readWriteLock() {
    readLock.lock();
    try {
      return shared;
    } finally {
      readLock.unlock();
    }
  }

  @Benchmark
  public Object stampedLock() {
    long stamp = stamped.readLock();
    try {
      return shared;
    } finally {
      stamped.unlockRead(stamp);
    }
  }

  @Benchmark
  @OperationsPerInvocation(READS_PER_EVENT)
  public void bare(Blackhole sink) {
    for (int i = 0; i < READS_PER_EVENT; i++) {
      sink.consume(shared);
    }
  }

  @Benchmark
  @OperationsPerInvocation(READS_PER_EVENT)
  public void quiescent(Loop loop, Blackhole sink) {
    bare(sink);
    loop.reader.quiescent();
  }

  @Benchmark
  @OperationsPerInvocation(READS_PER_EVENT)
  public void quiescentCell(Loop loop, Blackhole sink) {
    for (int i = 0; i < READS_PER_EVENT; i++) {
      sink.consume(cell.get(loop.reader));
    }
    loop.reader.quiescent();
  }

  /** One thread synchronizes while the others keep entering. */
  @Benchmark
  public Object synchronize(ThreadParams thread) {
    if (thread.getThreadIndex() == 0) {
      long start = System.nanoTime();
      domain.synchronize();
      Gauges.LATENCY_NANOS.recordValue(System.nanoTime() - start);
    }
    return guard();
  }

  /** With the wait for them, so that the rate is one that the reclaimer can keep up. */
  @Benchmark
  @OperationsPerInvocation(100_000)
  public void defer() {
    for (int i = 0; i < 100_000; i++) {
      domain.defer(() -> {});
    }
    deferred.add(100_000);
    domain.barrier();
  }

  /** An event loop. */
  @State(Scope.Thread)
  @SuppressWarnings("NullAway.Init") // JMH calls the setup first
  public static class Loop {
    QuiescentReader reader;

    @Setup(Level.Iteration)
    public void register(EpochBenchmark benchmark) {
      reader = benchmark.domain.register(() -> {});
    }

    @TearDown(Level.Iteration)
    public void close() {
      reader.close();
    }
  }
}
