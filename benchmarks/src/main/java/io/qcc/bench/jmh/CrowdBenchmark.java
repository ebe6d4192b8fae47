package io.qcc.bench.jmh;

import io.qcc.api.Action;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import io.qcc.sim.run.Threads;
import io.qcc.sim.workload.Faults;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * The {@code crowd} workload: virtual threads keep reading one key, and JMH's one thread is the
 * writer. The rate is that of the reads, and the latency is the writer's wait. Valid if no reader
 * overlaps the writer. The readers live for one iteration, so that they use no processor between
 * turns.
 */
@State(Scope.Benchmark)
public class CrowdBenchmark {
  private static final int READERS = 10_000;
  private static final long READ_MILLIS = 10;
  private static final long WRITE_EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final Keys READ = Keys.reading(1);
  private static final Keys WRITE = Keys.writing(1);

  /** What keeps the readers and the writer apart. */
  public enum Control {
    QCC,
    FAIR_LOCK
  }

  @Param public Control control = Control.QCC;

  private final Scheduler scheduler = Qcc.create();
  private final ReadWriteLock lock = new ReentrantReadWriteLock(true);
  private final AtomicLong version = new AtomicLong();
  private final LongAdder reads = new LongAdder();
  private final Faults faults = new Faults();
  private volatile boolean stopped;
  private List<Thread> readers = List.of();
  private long startNanos;
  private long readsBefore;
  private long lastWriteNanos;

  /** Returns once every reader has read, so that starting the threads is not measured. */
  @Setup(Level.Iteration)
  public void startReaders() throws InterruptedException {
    ThreadFactory threads =
        Threads.virtual().orElseThrow(() -> new IllegalStateException("This needs Java 21"));
    CountDownLatch starting = new CountDownLatch(READERS);
    stopped = false;
    readers =
        Stream.generate(() -> threads.newThread(() -> keepReading(starting)))
            .limit(READERS)
            .toList();
    readers.forEach(Thread::start);
    starting.await();
    readsBefore = reads.sum();
    startNanos = System.nanoTime();
    lastWriteNanos = startNanos;
  }

  @TearDown(Level.Iteration)
  public void stopReaders() throws InterruptedException {
    Gauges.reportRate((reads.sum() - readsBefore) * 1e9 / (System.nanoTime() - startNanos));
    stopped = true;
    for (Thread reader : readers) {
      reader.join();
    }
  }

  @TearDown
  public void validate() {
    scheduler.close();
    WorkloadBenchmark.requireNone(faults);
  }

  @Benchmark
  public void write() throws InterruptedException {
    TimeUnit.NANOSECONDS.sleep(lastWriteNanos + WRITE_EVERY_NANOS - System.nanoTime());
    lastWriteNanos = System.nanoTime();
    hold(
        true,
        () -> {
          // The version changes at both ends, so that a reader sees an overlap with either.
          version.incrementAndGet();
          Gauges.LATENCY_NANOS.recordValue(System.nanoTime() - lastWriteNanos);
          version.incrementAndGet();
        });
  }

  private void keepReading(CountDownLatch starting) {
    Action<InterruptedException> body = this::read;
    try {
      try {
        hold(false, body);
      } finally {
        starting.countDown();
      }
      while (!stopped) {
        hold(false, body);
        reads.increment();
      }
    } catch (InterruptedException | RuntimeException | Error e) {
      faults.add("a reader failed: " + e);
    }
  }

  private void read() throws InterruptedException {
    long before = version.get();
    Thread.sleep(READ_MILLIS);
    if (version.get() != before) {
      faults.add("a reader overlapped the writer");
    }
  }

  private void hold(boolean write, Action<InterruptedException> body) throws InterruptedException {
    if (control == Control.QCC) {
      scheduler.run(write ? WRITE : READ, body);
      return;
    }
    Lock held = write ? lock.writeLock() : lock.readLock();
    held.lock();
    try {
      body.run();
    } finally {
      held.unlock();
    }
  }
}
