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
 * Runs a trace serially and in parallel, a batch at a time. Each batch is read before either run is
 * timed, so the speed-up leaves out the parsing, and the whole file is never in memory.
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

  /** Submits a batch's transactions in their order, and waits for all of them. */
  public static void runAll(TraceBatch batch, OrderedExecutor executor, IntConsumer body)
      throws InterruptedException {
    CountDownLatch left = new CountDownLatch(batch.size());
    Keys keys = Keys.create();
    for (int i = 0; i < batch.size(); i++) {
      int txn = i;
      executor.execute(
          batch.keysOf(txn, keys),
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
    for (TraceBatch batch = trace.next(); batch.size() > 0; batch = trace.next()) {
      if (transactions == 0) {
        warmUp(batch);
      }
      double step = (trace.file.fractionRead() - done) / 2;
      runSerially(batch, reporting(serial, batch, done, step));
      runInParallel(batch, reporting(parallel, batch, done + step, step));
      compare(batch);
      transactions += batch.size();
      done += 2 * step;
    }
    if (timeline != null) {
      timeline.finish();
    }
    KeyDictionary keys = trace.dictionary;
    String digest = parallel.digest(keys);
    if (difference == null && !digest.equals(serial.digest(keys))) {
      difference = "the final state";
    }
    return new Summary(
        difference,
        transactions,
        keys.size(),
        keys.hottest(HOTTEST),
        trace.chain.length(),
        (trace.chainIfWritten == null ? trace.chain : trace.chainIfWritten).length(),
        serialNanos,
        parallelNanos,
        digest);
  }

  /**
   * Runs the first batch on a scratch ledger for a while. Otherwise the JIT compiler would take one
   * of the cores during the timed run. A trace that is too short to time gets no warm-up.
   */
  private void warmUp(TraceBatch batch) throws InterruptedException {
    long start = System.nanoTime();
    Ledger scratch = new Ledger(new Work(1));
    while (work.steps() > 0 && batch.size() >= 1000 && System.nanoTime() - start < WARMUP_NANOS) {
      runAll(batch, executor, reporting(scratch, batch, 0, 0));
    }
  }

  /**
   * Starts a batch on a ledger, and returns a body that runs a transaction and reports progress.
   */
  private IntConsumer reporting(Ledger ledger, TraceBatch batch, double from, double span) {
    ledger.begin(batch);
    return txn -> {
      ledger.apply(txn);
      if (txn % PROGRESS_EVERY == 0) {
        progress.accept(from + span * txn / batch.size());
      }
    };
  }

  private void runSerially(TraceBatch batch, IntConsumer body) {
    long start = System.nanoTime();
    IntStream.range(0, batch.size()).forEach(body);
    serialNanos += System.nanoTime() - start;
  }

  private void runInParallel(TraceBatch batch, IntConsumer body)
      throws IOException, InterruptedException {
    Timeline recorder = timeline;
    if (recorder != null) {
      recorder.begin(batch);
    }
    long originNanos = System.nanoTime() - parallelNanos;
    runAll(batch, executor, recorder == null ? body : txn -> recorder.time(txn, body));
    parallelNanos = System.nanoTime() - originNanos;
    if (recorder != null) {
      recorder.write(batch, transactions + 1, originNanos, trace.dictionary);
    }
  }

  private void compare(TraceBatch batch) {
    int txn = parallel.firstDifference(serial);
    if (txn >= 0 && difference == null) {
      difference = "transaction " + (transactions + txn + 1) + ", on line " + batch.line(txn);
    }
  }
}
