package io.qcc.bench;

import static io.qcc.bench.ScaleSuite.require;

import io.qcc.api.Action;
import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.bench.compare.LoopContender.Loop;
import io.qcc.engine.Qcc;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;

/** The work of {@link ScaleSuite} that fills the scheduler's queues from one thread. */
final class QueueLoops {
  private static final long KEY = 1;
  private static final KeySpace SPACE = KeySpace.named("time");
  private static final long RANGE_WIDTH = 1_000_000;
  private static final int RUNS_PER_STEP = 10_000;
  private static final Executor INLINE = Runnable::run;

  private QueueLoops() {}

  /** Valid if the calls run in their order. */
  static Loop asyncWriters(int count) {
    Keys keys = Keys.writing(KEY);
    return () -> {
      AtomicLong inOrder = new AtomicLong();
      behindAWriter(
          scheduler -> {
            for (int i = 0; i < count; i++) {
              long turn = i;
              call(scheduler, keys, () -> inOrder.compareAndSet(turn, turn + 1));
            }
            require(0, inOrder.get());
          });
      require(count, inOrder.get());
    };
  }

  /** Valid if all the calls run, and no reader sees an accumulation. */
  static Loop asyncReadersThenAccumulators(int count) {
    Keys read = Keys.reading(KEY);
    Keys accumulated = Keys.create().accumulate(KEY);
    return () -> {
      AtomicLong sum = new AtomicLong();
      AtomicLong earlyReads = new AtomicLong();
      Callable<Long> reader = () -> earlyReads.addAndGet(sum.get() == 0 ? 1 : 0);
      Callable<Long> accumulator = sum::incrementAndGet;
      behindAWriter(
          scheduler -> {
            for (int i = 0; i < count; i++) {
              call(
                  scheduler,
                  i < count / 2 ? read : accumulated,
                  i < count / 2 ? reader : accumulator);
            }
            require(0, earlyReads.get() + sum.get());
          });
      require(count, earlyReads.get() + sum.get());
    };
  }

  static Loop crowdOfReaders(int count) {
    return () -> holdTogether(count, (txn, i) -> txn.read(KEY));
  }

  static Loop crowdOfAccumulators(int count) {
    return () -> holdTogether(count, (txn, i) -> txn.accumulate(KEY));
  }

  static Loop disjointRanges(int count) {
    return () ->
        holdTogether(
            count, (txn, i) -> txn.writeRange(SPACE, i * RANGE_WIDTH, (i + 1) * RANGE_WIDTH));
  }

  /** Transactions that write one range, one after another. */
  static Loop range(long from, long to) {
    Scheduler scheduler = Qcc.create();
    Keys keys = Keys.create();
    LongAdder runs = new LongAdder();
    Action<RuntimeException> body = runs::increment;
    return () -> {
      for (int i = 0; i < RUNS_PER_STEP; i++) {
        scheduler.run(keys.clear().writeRange(SPACE, from, to), body);
      }
      require(RUNS_PER_STEP, runs.sumThenReset());
    };
  }

  /** Makes the calls while a writer holds the key, so that they all wait at once. */
  private static void behindAWriter(Consumer<Scheduler> calls) {
    try (Scheduler scheduler = Qcc.create();
        Transaction writer = scheduler.acquire()) {
      writer.write(KEY).enqueue();
      writer.awaitUninterruptibly();
      calls.accept(scheduler);
      writer.finish();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // closing the scheduler waits for the call
  private static void call(Scheduler scheduler, Keys keys, Callable<?> body) {
    scheduler.callAsync(keys, INLINE, body);
  }

  /** Valid if all the transactions have their turn at once. */
  private static void holdTogether(int count, ObjIntConsumer<Transaction> declaration) {
    try (Scheduler scheduler = Qcc.create()) {
      List<Transaction> open = new ArrayList<>(count);
      try {
        for (int i = 0; i < count; i++) {
          Transaction txn = scheduler.acquire();
          open.add(txn);
          declaration.accept(txn, i);
          txn.enqueue();
        }
        require(count, open.stream().filter(Transaction::tryAwait).count());
        open.forEach(Transaction::finish);
      } finally {
        open.forEach(Transaction::close);
      }
    }
  }
}
