package io.qcc.engine;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import org.openjdk.jcstress.infra.results.II_Result;

/**
 * The schedulers that jcstress races on. Making one for each trial would leave few trials, so each
 * takes keys of its own, and they alternate between seats and lists.
 */
class Raced {
  private static final Scheduler WITH_SEATS = Qcc.builder().queues(2).build();
  static final Scheduler LISTS_ONLY = Qcc.builder().queues(2).lanes(0).build();
  private static final AtomicLong TRIALS = new AtomicLong();

  private final long trial = TRIALS.incrementAndGet();
  final Scheduler scheduler;
  final long keyX = trial * 2;
  final long keyY = keyX + 1;

  // Plain on purpose: only the scheduler orders them.
  int valueX;
  int valueY;

  Raced() {
    this.scheduler = trial % 2 == 0 ? WITH_SEATS : LISTS_ONLY;
  }

  Raced(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  Transaction enqueue(Keys keys) {
    Transaction txn = scheduler.acquire().declare(keys);
    txn.enqueue();
    return txn;
  }

  /** Makes an asynchronous call, whose body runs on the thread that gives it its turn. */
  void call(Keys keys, Runnable body) {
    scheduler.callAsync(keys, Runnable::run, Executors.callable(body));
  }

  void writeBoth() {
    valueX = 1;
    valueY = 1;
  }

  void readBoth(II_Result result) {
    result.r2 = valueY;
    result.r1 = valueX;
  }

  /** Canaries use this and the next, so that even a short run sees their bodies overlap. */
  void writeBothSlowly() {
    valueX = 1;
    Thread.yield();
    valueY = 1;
  }

  void readBothSlowly(II_Result result) {
    result.r2 = valueY;
    Thread.yield();
    result.r1 = valueX;
  }
}
