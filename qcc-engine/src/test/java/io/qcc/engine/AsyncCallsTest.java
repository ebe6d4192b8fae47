package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AsyncCallsTest extends SchedulerFixture {
  private static final Keys KEY = Keys.writing("key");
  private static final Executor INLINE = Runnable::run;

  /** An executor whose tasks run only when the test says so. */
  private final Queue<Runnable> manual = new ArrayDeque<>();

  private final AtomicInteger runs = new AtomicInteger();

  @Test
  void theBodyRunsOnTheExecutorAndTheFutureCompletesAfterTheRelease() {
    Transaction held = hold(KEY);
    Keys reused = Keys.writing("key");
    CompletableFuture<Integer> future =
        scheduler.callAsync(reused, manual::add, runs::incrementAndGet);
    CompletableFuture<Integer> linesThen = future.thenApply(one -> scheduler.dump().lines().size());
    reused.clear();
    assertThat(manual).isEmpty();
    assertThat(scheduler.dump().lines().get(1).toString())
        .startsWith("\"an asynchronous call\" waits")
        .endsWith("behind \"holder\" on key \"key\"; writes \"key\"");
    held.finish();
    assertThat(future).isNotDone();
    manual.remove().run();

    assertThat(future).isCompletedWithValue(1);
    assertThat(linesThen).isCompletedWithValue(0);
  }

  @Test
  void aComposedCallHoldsItsKeysUntilItsStageEndsThoughItsFutureIsCancelled() throws Exception {
    CompletableFuture<String> stage = new CompletableFuture<>();
    CompletableFuture<String> future = scheduler.composeAsync(KEY, INLINE, () -> stage);

    assertThat(future.cancel(true)).isTrue();
    assertThat(isFree(KEY)).isFalse();
    assertThat(stage.complete("late")).isTrue();
    assertThat(isFree(KEY)).isTrue();
  }

  @Test
  void whatTheBodyTheStageOrTheExecutorThrowsFailsTheFutureAndFreesTheKeys() {
    IOException thrown = new IOException();
    Executor full =
        task -> {
          throw new RejectedExecutionException("full");
        };
    Transaction held = hold(KEY);
    List<CompletableFuture<Object>> futures =
        List.of(
            scheduler.callAsync(KEY, INLINE, () -> fail(thrown)),
            scheduler.composeAsync(KEY, INLINE, () -> fail(thrown)),
            scheduler.composeAsync(KEY, INLINE, () -> CompletableFuture.failedStage(thrown)),
            scheduler.composeAsync(KEY, INLINE, () -> null),
            scheduler.callAsync(KEY, full, runs::incrementAndGet));
    held.finish();

    List<Throwable> failures =
        futures.stream().map(future -> catchThrowable(future::join).getCause()).toList();
    assertThat(failures.subList(0, 3)).containsOnly(thrown);
    assertThat(failures.get(3)).hasMessageContaining("null in place of a stage");
    assertThat(failures.get(4)).isInstanceOf(RejectedExecutionException.class);
    assertThat(runs).hasValue(0);
  }

  static Stream<Named<Consumer<CompletableFuture<Integer>>>> completions() {
    return Stream.of(
        Named.of("cancel", future -> future.cancel(false)),
        Named.of("complete", future -> future.complete(0)),
        Named.of("fail", future -> future.completeExceptionally(new IOException())),
        Named.of("orTimeout", future -> await(future.orTimeout(1, TimeUnit.MILLISECONDS))),
        Named.of(
            "onTimeout", future -> await(future.completeOnTimeout(0, 1, TimeUnit.MILLISECONDS))),
        Named.of("completeAsync", future -> await(future.completeAsync(() -> 0))),
        Named.of("obtrudeValue", future -> future.obtrudeValue(0)),
        Named.of("obtrudeException", future -> future.obtrudeException(new IOException())));
  }

  @ParameterizedTest
  @MethodSource("completions")
  void completingTheFutureBeforeTheStartLeavesNoTrace(
      Consumer<CompletableFuture<Integer>> complete) {
    try (Transaction reader = hold(Keys.reading("key"))) {
      CompletableFuture<Integer> waiting = scheduler.callAsync(KEY, INLINE, runs::incrementAndGet);
      CompletableFuture<String> behind =
          scheduler.callAsync(Keys.reading("key"), INLINE, () -> "ran");
      assertThat(behind).isNotDone();
      complete.accept(waiting);

      assertThat(behind.join()).isEqualTo("ran");
      assertThat(scheduler.dump().lines()).hasSize(1);
    }
    complete.accept(scheduler.callAsync(KEY, manual::add, runs::incrementAndGet));
    assertThat(scheduler.dump().lines()).isEmpty();
    manual.remove().run();
    assertThat(runs).hasValue(0);
  }

  @Test
  void aTimeOutIsCountedAndKeepsNothingAlive() {
    try (Transaction held = hold(KEY)) {
      Object captured = new Object();
      Reference<Object> reference = new WeakReference<>(captured);
      CompletableFuture<String> future = scheduler.callAsync(KEY, INLINE, captured::toString);
      CompletableFuture<String> staying = scheduler.callAsync(KEY, INLINE, () -> "ran");
      captured = null;
      await(future.orTimeout(1, TimeUnit.MILLISECONDS));

      Eventually.collected(reference);
      assertThat(scheduler.stats().timeouts()).isOne();
      assertThat(future).isCompletedExceptionally();
      assertThat(staying).isNotDone();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"pool", "fork-join", "inline"})
  void callsKeepEachThreadsOrderAndExcludeBlockingTransactionsAndOrderedTasks(String kind) {
    ExecutorService pool =
        kind.equals("pool") ? Executors.newFixedThreadPool(3) : new ForkJoinPool(3);
    Executor executor = kind.equals("inline") ? INLINE : pool;
    List<Integer> log = new ArrayList<>();
    OrderedExecutor ordered = scheduler.ordered(2);
    actors.runAll(
        4,
        number -> {
          for (int i = 0; i < 3_000; i++) {
            int value = number * 3_000 + i;
            Keys keys = Keys.writing(i % 5, "key", i % 7);
            switch (number) {
              case 0 -> scheduler.run(keys, () -> log.add(value));
              case 1 -> ordered.execute(keys, () -> log.add(value));
              default ->
                  assertThat(scheduler.callAsync(keys, executor, () -> log.add(value))).isNotNull();
            }
          }
        });
    scheduler.close();
    pool.shutdown();

    assertThat(log).hasSize(12_000);
    log.stream()
        .collect(Collectors.groupingBy(value -> value / 3_000))
        .forEach((thread, values) -> assertThat(values).isSorted());
  }

  @Test
  void aBlockingTransactionKeepsItsPlaceAmongCalls() {
    List<String> log = new ArrayList<>();
    Transaction held = hold(KEY);
    CompletableFuture<Boolean> before = scheduler.callAsync(KEY, INLINE, () -> log.add("before"));
    waiting("thread", () -> scheduler.run(KEY, () -> log.add("thread")));
    CompletableFuture<Boolean> after = scheduler.callAsync(KEY, INLINE, () -> log.add("after"));
    held.finish();

    assertThat(before.join() && after.join()).isTrue();
    assertThat(log).containsExactly("before", "thread", "after");
  }

  @Test
  void aBodyMayCallAsynchronouslyAndMayNotBlock() {
    CompletableFuture<Integer> inner =
        scheduler.call(KEY, () -> scheduler.callAsync(KEY, INLINE, runs::incrementAndGet));
    CompletableFuture<Integer> blocking =
        scheduler.callAsync(KEY, INLINE, () -> scheduler.call(Keys.writing(2), () -> 0));
    Throwable afterInline =
        scheduler.call(
            KEY,
            () -> {
              await(scheduler.callAsync(Keys.writing(2), INLINE, () -> 0));
              return catchThrowable(() -> scheduler.run(Keys.writing(3), () -> {}));
            });

    assertThat(inner.join()).isOne();
    assertThat(catchThrowable(blocking::join)).hasCauseInstanceOf(IllegalStateException.class);
    assertThat(afterInline).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void closeWaitsForCallsAndRefusesNewOnes() {
    CompletableFuture<String> stage = new CompletableFuture<>();
    CompletableFuture<String> first = scheduler.composeAsync(KEY, INLINE, () -> stage);
    CompletableFuture<String> second = scheduler.callAsync(KEY, INLINE, () -> "second");
    Actor<Boolean> closing =
        actors
            .call(
                "closing",
                () -> {
                  scheduler.close();
                  return first.isDone() && second.isDone();
                })
            .parkedOn(Claim.class);

    assertThatIllegalStateException()
        .isThrownBy(() -> await(scheduler.callAsync(KEY, INLINE, () -> 1)));
    stage.complete("first");
    assertThat(closing.join()).isTrue();
  }

  /**
   * The executor is called while the first call's thread has yet to complete that call's future.
   */
  @Test
  void closeCompletesTheFuturesThatAreDue() {
    CompletableFuture<Integer> first = scheduler.callAsync(KEY, manual::add, () -> 1);
    CompletableFuture<Void> proceed = new CompletableFuture<>();
    CompletableFuture<Integer> second = scheduler.callAsync(KEY, task -> proceed.join(), () -> 2);
    actors.run("first", manual.remove()::run).parked();
    assertThat(second.cancel(true)).isTrue();
    scheduler.close();

    assertThat(first).isCompletedWithValue(1);
    proceed.complete(null);
  }

  @Test
  void nullsAreRefusedBeforeAnythingIsQueued() {
    assertThatNullPointerException()
        .isThrownBy(() -> await(scheduler.callAsync(null, INLINE, () -> 1)));
    assertThatNullPointerException()
        .isThrownBy(() -> await(scheduler.callAsync(KEY, null, () -> 1)));
    assertThatNullPointerException()
        .isThrownBy(() -> await(scheduler.composeAsync(KEY, INLINE, null)));
  }

  private static <T> T fail(Exception thrown) throws Exception {
    throw thrown;
  }

  private static void await(CompletableFuture<?> future) {
    future.handle((value, failure) -> value).join();
  }
}
