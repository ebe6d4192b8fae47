package io.qcc.sim.replay;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.sim.workload.Work;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.function.DoubleConsumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a trace both ways, a segment at a time. Each is read before either run is timed, so the
 * speed-up leaves out the parsing, and memory follows the keys and not the length of the file.
 */
public final class Replay {
  private static final int HOTTEST = 5;
  private static final int PROGRESS_EVERY = 256;
  private static final long WARMUP_NANOS = 2_000_000_000;

  private final TraceReader trace;
  private final OrderedExecutor executor;
  private final Work work;
  private final Ledger serial;
  private final Ledger parallel;
  private final @Nullable Timeline timeline;
  private final DoubleConsumer progress;

  private long transactions;
  private long serialNanos;
  private long parallelNanos;
  private @Nullable String difference;

  public Replay(
      TraceReader trace,
      OrderedExecutor executor,
      Work work,
      @Nullable Timeline timeline,
      DoubleConsumer progress) {
    this.trace = trace;
    this.executor = executor;
    this.work = work;
    this.serial = new Ledger(work);
    this.parallel = new Ledger(work);
    this.timeline = timeline;
    this.progress = progress;
  }

  /** Submits a segment's transactions in their order, and waits for all of them. */
  public static void runAll(Segment segment, OrderedExecutor executor, IntConsumer body)
      throws InterruptedException {
    CountDownLatch left = new CountDownLatch(segment.size());
    Keys keys = Keys.create();
    for (int i = 0; i < segment.size(); i++) {
      int txn = i;
      executor.execute(
          segment.keysOf(txn, keys),
          () -> {
            try {
              body.accept(txn);
            } finally {
              left.countDown();
            }
          });
    }
    left.await();
  }

  public Summary run() throws IOException, InterruptedException {
    double done = 0;
    for (Segment segment = trace.next(); segment.size() > 0; segment = trace.next()) {
      if (transactions == 0) {
        warmUp(segment);
      }
      double step = (trace.file.fractionRead() - done) / 2;
      runSerially(segment, reporting(serial, segment, done, step));
      runInParallel(segment, reporting(parallel, segment, done + step, step));
      compare(segment);
      transactions += segment.size();
      done += 2 * step;
    }
    if (timeline != null) {
      timeline.finish();
    }
    KeyTable keys = trace.keyTable;
    String digest = parallel.digest(keys);
    if (difference == null && !digest.equals(serial.digest(keys))) {
      difference = "the final state";
    }
    return new Summary(
        difference,
        transactions,
        keys.size(),
        keys.hottest(HOTTEST),
        keys.longestChain(),
        serialNanos,
        parallelNanos,
        digest);
  }

  /** Or the JIT compiler would take one of the cores. A trace too short to time gets none. */
  private void warmUp(Segment segment) throws InterruptedException {
    long start = System.nanoTime();
    Ledger scratch = new Ledger(new Work(1));
    while (work.steps() > 0 && segment.size() >= 1000 && System.nanoTime() - start < WARMUP_NANOS) {
      runAll(segment, executor, reporting(scratch, segment, 0, 0));
    }
  }

  private IntConsumer reporting(Ledger ledger, Segment segment, double from, double span) {
    ledger.begin(segment);
    return txn -> {
      ledger.apply(txn);
      if (txn % PROGRESS_EVERY == 0) {
        progress.accept(from + span * txn / segment.size());
      }
    };
  }

  private void runSerially(Segment segment, IntConsumer body) {
    long start = System.nanoTime();
    IntStream.range(0, segment.size()).forEach(body);
    serialNanos += System.nanoTime() - start;
  }

  private void runInParallel(Segment segment, IntConsumer body)
      throws IOException, InterruptedException {
    Timeline recorder = timeline;
    if (recorder != null) {
      recorder.begin(segment);
    }
    long originNanos = System.nanoTime() - parallelNanos;
    runAll(segment, executor, recorder == null ? body : txn -> recorder.time(txn, body));
    parallelNanos = System.nanoTime() - originNanos;
    if (recorder != null) {
      recorder.write(segment, transactions + 1, originNanos, trace.keyTable);
    }
  }

  private void compare(Segment segment) {
    int txn = parallel.firstDifference(serial);
    if (txn >= 0 && difference == null) {
      difference = "transaction " + (transactions + txn + 1) + ", on line " + segment.line(txn);
    }
  }
}
