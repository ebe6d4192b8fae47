package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.OrderedExecutor.Options;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import io.qcc.testing.Eventually;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

class BacklogTest extends SchedulerFixture {
  private static final Keys ONE = Keys.writing(1);

  private final AtomicInteger runs = new AtomicInteger();
  private final Runnable count = runs::incrementAndGet;

  @AfterEach
  void close() {
    scheduler.close();
  }

  @RepeatedTest(50)
  void closeDrains() {
    try (OrderedExecutor executor = scheduler.ordered(3)) {
      IntStream.range(0, 5).forEach(i -> executor.execute(Keys.writing(i % 2), count));
    }
    assertThat(runs).hasValue(5);
  }

  @Test
  void aFullExecutorBlocksOrRefusesUntilOneTaskHasEnded() throws Exception {
    Transaction stuck = hold(ONE);
    Transaction brief = hold(Keys.writing(2));
    OrderedExecutor executor = scheduler.ordered(Options.of(1).maxBacklog(100));
    IntStream.range(0, 100).forEach(i -> executor.execute(Keys.writing(i == 0 ? 2 : 1), count));

    assertThat(executor.tryExecute(ONE, Duration.ofMillis(20), count)).isFalse();
    assertThat(executor.trySubmit(ONE, Duration.ZERO, () -> 1)).isEmpty();
    Actor<Void> submitter = actors.run("submitter", () -> executor.execute(ONE, count)).parked();
    brief.finish();
    submitter.join();
    stuck.finish();
    executor.close();
    assertThat(runs).hasValue(101);
  }

  @Test
  void closingTheSchedulerRefusesAWaitingSubmitterAndDrains() {
    Transaction held = hold(ONE);
    OrderedExecutor executor = scheduler.ordered(Options.of(1).maxBacklog(1));
    executor.execute(ONE, count);
    Actor<Void> submitter = actors.run("submitter", () -> executor.execute(ONE, count)).parked();

    Actor<Void> closer = actors.run("closer", scheduler::close);

    assertThat(submitter.failure()).isInstanceOf(RejectedExecutionException.class);
    assertThatIllegalStateException().isThrownBy(() -> scheduler.ordered(1));
    held.finish();
    closer.join();
    assertThat(runs).hasValue(1);
  }

  @Test
  void tasksCallbacksAndBodiesSubmitPastTheBound() {
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    try (OrderedExecutor executor = scheduler.ordered(Options.of(1).maxBacklog(1))) {
      Runnable submitTen = () -> IntStream.range(0, 10).forEach(i -> executor.execute(ONE, count));
      executor
          .submit(ONE, () -> gate.join() && Executors.callable(submitTen, true).call())
          .thenRun(submitTen);
      scheduler.run(Keys.writing(2), submitTen::run);
      gate.complete(true);
    }
    assertThat(runs).hasValue(30);
  }

  @Test
  void aCallbackStillHasTheOtherThreadsAndTheSchedulerWhileBothClose() {
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    OrderedExecutor executor = scheduler.ordered(2);
    CompletableFuture<String> callback =
        executor
            .submit(ONE, gate::join)
            .thenApply(
                opened -> {
                  new CompletableFuture<>().completeOnTimeout(0, 100, TimeUnit.MILLISECONDS).join();
                  return scheduler.call(ONE, () -> "r") + executor.submit(ONE, () -> "an").join();
                });
    Actor<Void> closer = actors.run("closer", scheduler::close);
    Eventually.until("close waits", () -> closer.thread().getState() == Thread.State.WAITING);
    gate.complete(true);
    closer.join();

    assertThat(callback).isCompletedWithValue("ran");
  }

  @Test
  void aCallbackMayNotCloseItsExecutor() {
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    OrderedExecutor executor = scheduler.ordered(1);
    Future<Void> closing = executor.submit(ONE, gate::join).thenRun(executor::close);
    gate.complete(true);

    Eventually.until("the callback has run", closing::isDone);
    assertThatThrownBy(closing::get).hasMessageContaining("itself");
  }

  @Test
  void stopNowInterruptsAndSkipsEvenBehindAHeldKey() throws Exception {
    try (Transaction held = hold(ONE);
        OrderedExecutor executor = scheduler.ordered(1)) {
      Future<Integer> blocked = executor.submit(ONE, runs::incrementAndGet);
      CountDownLatch started = new CountDownLatch(1);
      Future<Boolean> running =
          executor.submit(
              Keys.writing(2),
              () -> {
                started.countDown();
                return new CountDownLatch(1).await(1, TimeUnit.DAYS);
              });
      executor.execute(Keys.writing(2), count);
      started.await();

      executor.stopNow();
      executor.close();

      assertThat(blocked).isCancelled();
      assertThatThrownBy(running::get).hasCauseInstanceOf(InterruptedException.class);
      assertThat(runs).hasValue(0);
    }
  }

  @Test
  void idleThreadsParkAndClosedOnesEnd() {
    OrderedExecutor executor = scheduler.ordered(1);
    Thread worker = executor.submit(ONE, Thread::currentThread).join();

    Eventually.until("the worker parks", () -> worker.getState() == Thread.State.WAITING);
    executor.close();
    assertThat(worker.isAlive()).isFalse();
  }
}
