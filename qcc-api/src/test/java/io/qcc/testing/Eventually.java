package io.qcc.testing;

import java.lang.ref.Reference;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for what another thread brings about. The time limit is only a watchdog. */
public final class Eventually {
  static final long LIMIT_SECONDS = 40;

  private Eventually() {}

  public static void until(String what, BooleanSupplier condition) {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(LIMIT_SECONDS);
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError("It never came true that " + what);
      }
      LockSupport.parkNanos(200_000);
    }
  }

  public static void collected(Reference<?> reference) {
    until(
        "the object is collected",
        () -> {
          System.gc();
          return reference.get() == null;
        });
  }
}
