package io.qcc.examples;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.util.Arrays;

/** The README's first example. */
final class Transfer {
  private Transfer() {}

  public static void main(String[] args) {
    long[] balances = {100, 100};
    int from = 0;
    int to = 1;
    try (Scheduler scheduler = Qcc.create()) {
      scheduler.run(
          Keys.writing(from, to).read("limits"),
          () -> {
            balances[from] -= 30;
            balances[to] += 30;
          });
    }
    System.out.println(Arrays.toString(balances));
  }
}
