package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Transaction;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.testing.Eventually;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Which thread moves a woken call along, and when. */
class DispatchTest extends SchedulerFixture {
  private static final Keys KEY = Keys.writing("key");
  private static final Executor INLINE = Runnable::run;

  /** An executor whose tasks run only when the test says so. */
  private final Queue<Runnable> manual = new ArrayDeque<>();

  private final AtomicInteger runs = new AtomicInteger();

  /** The second call is left to the loop that the callback is holding up. */
  @Test
  void anInlineCallbackThatWaitsForALaterCallIsHelped() {
    useASweeper();
    Transaction held = hold(KEY);
    CompletableFuture<Integer> first = scheduler.callAsync(KEY, INLINE, runs::incrementAndGet);
    CompletableFuture<Integer> second = scheduler.callAsync(KEY, INLINE, runs::incrementAndGet);
    CompletableFuture<Integer> seen = first.thenApply(one -> second.join());
    held.finish();

    assertThat(seen.join()).isEqualTo(2);
    assertThat(second.join()).isEqualTo(2);
  }

  @Test
  void aSuccessorIsHandedOnBeforeTheCallbacksRun() {
    CompletableFuture<Integer> first = scheduler.callAsync(KEY, manual::add, () -> 1);
    CompletableFuture<Integer> second = scheduler.callAsync(KEY, manual::add, () -> 2);
    CompletableFuture<Integer> queuedThen = first.thenApply(one -> manual.size());
    manual.remove().run();
    manual.remove().run();

    assertThat(queuedThen).isCompletedWithValue(1);
    assertThat(second).isCompletedWithValue(2);
  }

  @Test
  void aFutureIsCompleteBeforeAnInlineSuccessorRuns() {
    try (OrderedExecutor ordered = scheduler.ordered(1)) {
      CompletableFuture<Integer> onPool = scheduler.callAsync(KEY, manual::add, () -> 1);
      CompletableFuture<Boolean> afterCall = scheduler.callAsync(KEY, INLINE, onPool::isDone);
      manual.remove().run();

      CompletableFuture<Integer> dropped = scheduler.callAsync(KEY, task -> {}, () -> 1);
      CompletableFuture<Boolean> afterCancel = scheduler.callAsync(KEY, INLINE, dropped::isDone);
      assertThat(dropped.cancel(true)).isTrue();

      CompletableFuture<Future<?>> self = new CompletableFuture<>();
      CompletableFuture<CompletableFuture<Boolean>> task =
          ordered.submit(KEY, () -> scheduler.callAsync(KEY, INLINE, self.join()::isDone));
      self.complete(task);

      assertThat(List.of(afterCall, afterCancel, task.join())).allMatch(CompletableFuture::join);
    }
  }

  @Test
  void inlineCallbacksThatAllWaitForTheKeyHoldNobodyUp() {
    Transaction held = hold(KEY);
    List<CompletableFuture<Integer>> seen =
        Stream.generate(() -> scheduler.callAsync(KEY, INLINE, runs::incrementAndGet))
            .limit(40)
            .map(future -> future.thenApply(own -> scheduler.call(KEY, runs::get)))
            .toList();
    held.finish();

    assertThat(seen).map(CompletableFuture::join).containsOnly(40);
  }

  @Test
  void anEndlessChainOfInlineCallsLetsTheReleasingThreadGo() {
    CompletableFuture<Void> stop = new CompletableFuture<>();
    scheduler.run(KEY, () -> callAgainUntil(stop));
    stop.complete(null);

    Eventually.until("the chain ends", () -> scheduler.dump().lines().isEmpty());
    assertThat(runs).hasValueGreaterThan(100);
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private void callAgainUntil(Future<?> stop) {
    if (!stop.isDone()) {
      runs.incrementAndGet();
      scheduler.callAsync(KEY, INLINE, Executors.callable(() -> callAgainUntil(stop)));
    }
  }

  /** The stage loses its first callback, as one does whose completing thread runs out of stack. */
  @Test
  void aCallWhoseStageHasLostItsCallbackStillEnds() {
    useASweeper();
    CompletableFuture<String> stage =
        new CompletableFuture<>() {
          @Override
          public CompletableFuture<String> whenComplete(
              BiConsumer<? super String, ? super Throwable> action) {
            return runs.getAndIncrement() == 0 ? this : super.whenComplete(action);
          }
        };
    CompletableFuture<String> future = scheduler.composeAsync(KEY, INLINE, () -> stage);
    stage.complete("done");

    assertThat(future.join()).isEqualTo("done");
  }

  @Test
  void aBorrowedThreadKeepsItsInterruptToItself() {
    CompletableFuture<Boolean> sawInterrupt =
        scheduler.call(
            KEY,
            () -> {
              Thread.currentThread().interrupt();
              return scheduler.callAsync(KEY, INLINE, Thread::interrupted);
            });

    assertThat(Thread.interrupted()).isTrue();
    assertThat(sawInterrupt).isCompletedWithValue(false);
  }

  @Test
  void aFutureIsCompleteBeforeTheCallbacksOfARejectedSuccessorRun() {
    Executor full =
        task -> {
          throw new RejectedExecutionException();
        };
    CompletableFuture<Integer> first = scheduler.callAsync(KEY, manual::add, () -> 1);
    CompletableFuture<Boolean> seen =
        scheduler.callAsync(KEY, full, () -> false).exceptionally(failure -> first.isDone());
    manual.remove().run();

    assertThat(seen).isCompletedWithValue(true);
  }

  @Test
  void aThreadInsideABodyRunsOtherCallsOnlyAfterIt() {
    CompletableFuture<Integer> dropped = scheduler.callAsync(KEY, task -> {}, () -> 0);
    CompletableFuture<Integer> next =
        scheduler
            .callAsync(KEY, INLINE, () -> 1)
            .thenApply(one -> scheduler.call(Keys.writing("other"), () -> one));

    assertThat(scheduler.call(Keys.writing("other"), () -> dropped.cancel(true) && !next.isDone()))
        .isTrue();
    assertThat(next).isCompletedWithValue(1);
  }

  @Test
  void theCallbackOfACancelledCallMayWaitForTheKeyThatItHasHandedOn() {
    CompletableFuture<Integer> dropped = scheduler.callAsync(KEY, task -> {}, () -> 0);
    CompletableFuture<Integer> next = scheduler.callAsync(KEY, INLINE, runs::incrementAndGet);
    CompletableFuture<Integer> seen = dropped.exceptionally(e -> scheduler.call(KEY, runs::get));

    assertThat(dropped.cancel(true)).isTrue();
    assertThat(List.of(next.join(), seen.join())).containsOnly(1);
  }

  @Test
  void thoseWhoWaitForOneHolderAreWokenOldestFirst() {
    Transaction held = hold(KEY);
    List<CompletableFuture<Integer>> readers =
        Stream.generate(
                () -> scheduler.callAsync(Keys.reading("key"), INLINE, runs::incrementAndGet))
            .limit(3)
            .toList();
    held.finish();

    assertThat(readers).map(CompletableFuture::join).containsExactly(1, 2, 3);
  }

  @Test
  void aCallBehindAnOrphanIsNotForgotten() {
    useASweeper();
    Protocol orphan = new Protocol(engine);
    DeclaredKeys keys = (DeclaredKeys) KEY;
    assertThat(orphan.advance(orphan.push(keys, keys.details(), engine.context()), keys)).isNull();
    CompletableFuture<Integer> future = scheduler.callAsync(KEY, INLINE, () -> 1);
    engine.orphans.newest = orphan;

    assertThat(future.join()).isOne();
  }

  private void useASweeper() {
    engine = new Engine(QUEUES, lanes, 0, Orphans.CHECK_NANOS);
    scheduler = new QueueScheduler(engine);
  }
}
