package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.testing.Scenario;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

/**
 * Very many calls wait on one key, with a small stack and a bounded heap. A cost that grew with
 * their square would outlast the watchdog.
 */
class ManyCallsTest {
  private static final int MANY = 200_000;
  private static final Keys WRITING = Keys.writing(1);
  private static final Keys READING = Keys.reading(1);
  private static final Keys ACCUMULATING = Keys.create().accumulate(1);

  @Test
  void aMillionRunInlineInTheOrderOfTheCalls() throws Exception {
    Scenario.run(List.of("-Xss256k", "-Xmx1g"), ManyCallsTest.class, "aMillion");
  }

  static void aMillion() {
    AtomicInteger next = new AtomicInteger();
    int threads = Thread.activeCount();
    try (Scheduler scheduler = Qcc.create()) {
      Transaction held = UnusableClassesTest.holding(scheduler);
      List<CompletableFuture<Integer>> futures =
          calls(1_000_000, i -> scheduler.callAsync(WRITING, Runnable::run, next::getAndIncrement));
      assertThat(Thread.activeCount()).as("with the sweeper").isEqualTo(threads + 1);
      held.finish();

      for (int i = 0; i < futures.size(); i++) {
        assertThat(futures.get(i).join() == i).isTrue();
      }
    }
  }

  @Test
  void noOrderOfEndingOrCancellingIsSlowOrDeep() throws Exception {
    Scenario.run(List.of("-Xss256k", "-Xmx512m"), ManyCallsTest.class, "inAwkwardOrders");
  }

  static void inAwkwardOrders() {
    // With no sweeper, every body runs on this thread.
    try (Scheduler scheduler = Qcc.builder().parkForGood().build()) {
      crowdsThatEndNewestFirst(scheduler);
      rejections(scheduler);
      chainedStages(scheduler);
      assertThat(nested(scheduler, 20_000).join()).isEqualTo(20_000);
      cancellations(scheduler, WRITING);
      cancellations(scheduler, READING);
      assertThat(scheduler.dump().lines()).isEmpty();
    }
  }

  /** Were each accumulator to wait for the newest reader, all would be woken for each of those. */
  private static void crowdsThatEndNewestFirst(Scheduler scheduler) {
    Deque<Runnable> stack = new ArrayDeque<>();
    List<CompletableFuture<Integer>> futures =
        calls(
            MANY,
            i -> scheduler.callAsync(i < MANY / 2 ? READING : ACCUMULATING, stack::push, () -> i));
    assertThat(stack).hasSize(MANY / 2);
    while (!stack.isEmpty()) {
      stack.pop().run();
    }
    assertThat(futures).allMatch(CompletableFuture::isDone);
  }

  /** No two conflict, and the end of each completes the stage of the next. */
  private static void chainedStages(Scheduler scheduler) {
    CompletableFuture<Integer> first = new CompletableFuture<>();
    CompletableFuture<Integer> last = first;
    for (int key = 0; key < 20_000; key++) {
      CompletableFuture<Integer> stage = last.thenApply(count -> count + 1);
      last = scheduler.composeAsync(Keys.writing(key), Runnable::run, () -> stage);
    }
    first.complete(0);
    assertThat(last).isCompletedWithValue(20_000);
  }

  private static CompletableFuture<Integer> nested(Scheduler scheduler, int depth) {
    return depth == 0
        ? CompletableFuture.completedFuture(0)
        : scheduler.composeAsync(
            Keys.writing(depth),
            Runnable::run,
            () -> nested(scheduler, depth - 1).thenApply(below -> below + 1));
  }

  private static void rejections(Scheduler scheduler) {
    RejectedExecutionException full = new RejectedExecutionException();
    Executor rejecting =
        task -> {
          throw full;
        };
    Transaction held = UnusableClassesTest.holding(scheduler);
    List<CompletableFuture<Integer>> futures =
        calls(MANY, i -> scheduler.callAsync(WRITING, rejecting, () -> i));
    held.finish();
    assertThat(futures).allMatch(future -> future.handle((value, e) -> e == full).join());
  }

  private static void cancellations(Scheduler scheduler, Keys keys) {
    Exception failure = new Exception();
    try (Transaction held = UnusableClassesTest.holding(scheduler)) {
      List<CompletableFuture<Integer>> futures =
          calls(MANY, i -> scheduler.callAsync(keys, Runnable::run, () -> i));
      Collections.shuffle(futures.subList(MANY / 2, MANY), new Random(1));
      assertThat(futures).allMatch(future -> future.completeExceptionally(failure));
    }
  }

  private static List<CompletableFuture<Integer>> calls(
      int count, IntFunction<CompletableFuture<Integer>> call) {
    List<CompletableFuture<Integer>> futures = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      futures.add(call.apply(i));
    }
    return futures;
  }
}
