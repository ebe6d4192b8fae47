package io.qcc.examples;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.util.Arrays;
import java.util.List;

/** A log of transfers that runs on four threads, with the result of running on one. */
final class InOrder {
  private InOrder() {}

  public static void main(String[] args) {
    long[] balances = {100, 0, 0};
    List<Payment> log =
        List.of(new Payment(0, 1, 70), new Payment(1, 2, 50), new Payment(0, 2, 70));
    try (Scheduler scheduler = Qcc.create();
        OrderedExecutor executor = scheduler.ordered(4)) {
      for (Payment payment : log) {
        executor.execute(Keys.writing(payment.from(), payment.to()), () -> payment.apply(balances));
      }
    } // waits for all of them
    System.out.println(Arrays.toString(balances));
  }

  private record Payment(int from, int to, long amount) {
    void apply(long[] balances) {
      if (balances[from] >= amount) {
        balances[from] -= amount;
        balances[to] += amount;
      }
    }
  }
}
