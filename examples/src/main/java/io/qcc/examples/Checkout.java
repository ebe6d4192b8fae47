package io.qcc.examples;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** Charges each order once, however often it is asked to. No thread waits for a key or a reply. */
final class Checkout {
  private static final int ORDERS = 10;

  private final Scheduler scheduler;
  private final Executor pool;
  private final boolean[] paid = new boolean[ORDERS];
  private final AtomicInteger charges = new AtomicInteger();

  private Checkout(Scheduler scheduler, Executor pool) {
    this.scheduler = scheduler;
    this.pool = pool;
  }

  public static void main(String[] args) {
    ExecutorService pool = Executors.newFixedThreadPool(2);
    try (Scheduler scheduler = Qcc.create()) {
      Checkout checkout = new Checkout(scheduler, pool);
      List<CompletableFuture<Void>> requests =
          IntStream.range(0, 1000).mapToObj(i -> checkout.pay(i % ORDERS)).toList();
      requests.forEach(CompletableFuture::join);
      System.out.println(requests.size() + " requests, " + checkout.charges + " charges");
    } finally {
      pool.shutdown();
    }
  }

  private CompletableFuture<Void> pay(int order) {
    return scheduler.composeAsync(
        Keys.writing(order),
        pool,
        () -> {
          if (paid[order]) {
            return CompletableFuture.completedFuture(null);
          }
          // The key is held until this stage completes, so a repeated request finds the order paid.
          return charge().thenRun(() -> paid[order] = true);
        });
  }

  /** Stands for a call to a payment gateway, which replies later. */
  private CompletableFuture<Void> charge() {
    Executor later = CompletableFuture.delayedExecutor(10, TimeUnit.MILLISECONDS, pool);
    return CompletableFuture.runAsync(charges::incrementAndGet, later);
  }
}
