package io.qcc.testing;

import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Starts a test's threads. The test fails if one of them throws unexpectedly, or does not end. */
public final class Actors implements AfterTestExecutionCallback {
  private final Queue<Actor<?>> started = new ConcurrentLinkedQueue<>();

  public <T> Actor<T> call(String name, Callable<T> work) {
    Actor<T> actor = new Actor<>(name, work);
    started.add(actor);
    return actor;
  }

  public Actor<Void> run(String name, Work work) {
    return call(
        name,
        () -> {
          work.run();
          return null;
        });
  }

  /** Runs the work on that many threads at once, and waits for them. */
  public void runAll(int count, NumberedWork work) {
    CyclicBarrier start = new CyclicBarrier(count);
    IntStream.range(0, count)
        .mapToObj(
            number ->
                run(
                    "actor-" + number,
                    () -> {
                      start.await();
                      work.run(number);
                    }))
        .toList()
        .forEach(Actor::join);
  }

  @Override
  public void afterTestExecution(ExtensionContext context) {
    if (context.getExecutionException().isEmpty()) {
      started.forEach(Actor::verify);
    }
  }

  public interface Work {
    void run() throws Exception;
  }

  public interface NumberedWork {
    void run(int number) throws Exception;
  }
}
