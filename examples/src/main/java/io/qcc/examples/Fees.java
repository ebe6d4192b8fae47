package io.qcc.examples;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/** Transfers that all pay into one fee account, and do not wait for each other there. */
final class Fees {
  private final Scheduler scheduler;
  private final long[] balances = new long[100];
  private final LongAdder fees = new LongAdder();

  private Fees(Scheduler scheduler) {
    this.scheduler = scheduler;
    Arrays.fill(balances, 1000);
  }

  public static void main(String[] args) {
    try (Scheduler scheduler = Qcc.create()) {
      Fees bank = new Fees(scheduler);
      IntStream.range(0, 800).parallel().forEach(i -> bank.transfer(i % 100, (i + 7) % 100, 30));
      System.out.println(
          bank.collectFees() + " in fees, " + Arrays.stream(bank.balances).sum() + " left");
    }
  }

  private void transfer(int from, int to, long amount) {
    scheduler.run(
        Keys.writing(from, to).accumulate("fees"),
        () -> {
          balances[from] -= amount + 1;
          balances[to] += amount;
          fees.add(1); // other accumulators run now too, so this must be atomic
        });
  }

  /** A writer of the key excludes its accumulators, so the sum is exact. */
  private long collectFees() {
    return scheduler.call(Keys.writing("fees"), fees::sumThenReset);
  }
}
