package io.qcc.examples;

import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.engine.Qcc;
import java.time.Duration;

/** A transaction taken through its steps, which computes while it waits. */
final class Steps {
  private static long price = 100;

  private Steps() {}

  public static void main(String[] args) throws InterruptedException {
    try (Scheduler scheduler = Qcc.create()) {
      try (Transaction txn = scheduler.acquire()) {
        txn.write("price").enqueue();
        txn.snapshot();
        long next = reprice(price); // on a private copy, while others may still hold the key
        if (txn.await(Duration.ofSeconds(1))) {
          price = txn.snapshotValid() ? next : reprice(price);
          txn.finish();
        }
      }
    }
    System.out.println(price);
  }

  private static long reprice(long old) {
    return old * 11 / 10;
  }
}
