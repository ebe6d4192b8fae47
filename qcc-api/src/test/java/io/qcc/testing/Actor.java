package io.qcc.testing;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** A thread of a test, and its outcome. */
public final class Actor<T> {
  private final CompletableFuture<T> outcome = new CompletableFuture<>();
  private final Thread thread;
  private volatile boolean failureExpected;

  Actor(String name, Callable<T> work) {
    thread =
        new Thread(
            () -> {
              try {
                outcome.complete(work.call());
              } catch (Throwable failure) {
                outcome.completeExceptionally(failure);
              }
            },
            name);
    thread.setDaemon(true);
    thread.start();
  }

  public Thread thread() {
    return thread;
  }

  public boolean isDone() {
    return outcome.isDone();
  }

  /** Waits until the thread is parked, and fails if it ends instead. */
  public Actor<T> parked() {
    return parkedOn(Object.class);
  }

  public Actor<T> parkedOn(Class<?> blocker) {
    Eventually.until(
        thread.getName() + " parks",
        () -> isDone() || blocker.isInstance(LockSupport.getBlocker(thread)));
    if (isDone()) {
      throw new AssertionError(thread.getName() + " did not wait, and gave " + join());
    }
    return this;
  }

  public T join() {
    Throwable failure = awaitEnd();
    if (failure != null) {
      throw new AssertionError(thread.getName() + " failed", failure);
    }
    return outcome.join();
  }

  /** Returns what the thread threw, or null. */
  public Throwable failure() {
    failureExpected = true;
    return awaitEnd();
  }

  void verify() {
    if (!failureExpected) {
      join();
    }
  }

  private Throwable awaitEnd() {
    Eventually.until(thread.getName() + " ends", () -> !thread.isAlive());
    return outcome.handle((value, failure) -> failure).join();
  }
}
