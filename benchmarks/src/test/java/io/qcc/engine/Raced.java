package io.qcc.engine;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The schedulers that jcstress races on. Making one for each trial would leave few trials, so each
 * takes keys of its own, and they alternate between seats and lists.
 */
class Raced {
  private static final Scheduler WITH_SEATS = Qcc.builder().queues(2).build();
  private static final Scheduler LISTS_ONLY = Qcc.builder().queues(2).lanes(0).build();
  private static final AtomicLong TRIALS = new AtomicLong();

  private final long trial = TRIALS.incrementAndGet();
  final Scheduler scheduler = trial % 2 == 0 ? WITH_SEATS : LISTS_ONLY;
  final long keyX = trial * 2;
  final long keyY = keyX + 1;

  // Plain on purpose: only the scheduler orders them.
  int valueX;
  int valueY;

  Transaction enqueue(Keys keys) {
    Transaction txn = scheduler.acquire().declare(keys);
    txn.enqueue();
    return txn;
  }
}
