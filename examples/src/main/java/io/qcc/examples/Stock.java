package io.qcc.examples;

import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;

/**
 * A service that reserves several items for each order, from many threads. It needs only the
 * engine.
 */
final class Stock {
  private static final KeySpace ITEMS = KeySpace.named("item");

  private final Scheduler scheduler;
  private final int[] onHand = {500, 500, 500, 500};

  private enum Outcome {
    RESERVED,
    SOLD_OUT,
    BUSY
  }

  private Stock(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  public static void main(String[] args) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(16);
    try (Scheduler scheduler = Qcc.create()) {
      Stock stock = new Stock(scheduler);
      Callable<Outcome> up = () -> stock.reserve(List.of(0, 1, 2, 3));
      Callable<Outcome> down = () -> stock.reserve(List.of(3, 2, 1, 0));
      int filled = 0;
      for (Future<Outcome> order :
          threads.invokeAll(
              IntStream.range(0, 800).mapToObj(i -> i % 2 == 0 ? up : down).toList())) {
        filled += order.get() == Outcome.RESERVED ? 1 : 0;
      }
      System.out.println(filled + " orders filled, " + Arrays.toString(stock.onHand) + " left");
    } finally {
      threads.shutdown();
    }
  }

  private Outcome reserve(List<Integer> items) throws InterruptedException {
    Keys keys = Keys.create();
    items.forEach(item -> keys.write(ITEMS, item));
    return scheduler.tryCall(keys, Duration.ofSeconds(2), () -> take(items)).orElse(Outcome.BUSY);
  }

  private Outcome take(List<Integer> items) {
    if (items.stream().anyMatch(item -> onHand[item] == 0)) {
      return Outcome.SOLD_OUT;
    }
    items.forEach(item -> onHand[item]--);
    return Outcome.RESERVED;
  }
}
