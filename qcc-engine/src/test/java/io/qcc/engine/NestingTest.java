package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.qcc.api.Action;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.testing.Eventually;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class NestingTest extends SchedulerFixture {
  @Test
  void everyBlockingCallInABodyIsRefused() throws Exception {
    for (int key : new int[] {1, 2}) {
      Keys inner = Keys.writing(key);
      List<Action<Exception>> calls =
          List.of(
              () -> scheduler.run(inner, () -> {}),
              () -> scheduler.call(inner, () -> 1),
              () -> isFree(inner),
              () -> enqueue(inner).await(),
              scheduler::sync,
              scheduler::close);
      for (Action<Exception> call : calls) {
        assertThatIllegalStateException()
            .isThrownBy(() -> scheduler.run(Keys.writing(1), call))
            .withMessageContaining("nested");
        assertThat(isFree(Keys.writing(1, 2))).isTrue();
      }
    }
  }

  @Test
  void crossedNestingIsAnErrorAndNoDeadlock() throws Exception {
    CyclicBarrier bothInside = new CyclicBarrier(2);
    actors.runAll(
        2,
        own ->
            scheduler.run(
                Keys.writing(own),
                () -> {
                  bothInside.await();
                  assertThatIllegalStateException()
                      .isThrownBy(() -> scheduler.run(Keys.writing(1 - own), () -> {}))
                      .withMessageContaining("nested");
                }));
    assertThat(isFree(Keys.writing(0, 1))).isTrue();
  }

  @Test
  void aBodyMayUseAnotherScheduler() {
    try (Scheduler other = Qcc.create()) {
      Keys keys = Keys.writing(1);
      assertThat(scheduler.call(keys, () -> other.call(keys, () -> "inner"))).isEqualTo("inner");
    }
  }

  @Test
  void waitingForOnesOwnTransactionIsRefused() throws Exception {
    try (Transaction own = enqueue(Keys.writing(1))) {
      own.await();
      List<Action<Exception>> calls =
          List.of(
              () -> enqueue(Keys.reading(1)).await(),
              () -> scheduler.run(Keys.reading(1), () -> {}),
              scheduler::sync,
              scheduler::close);
      for (Action<Exception> call : calls) {
        assertThatIllegalStateException().isThrownBy(call::run).withMessageContaining("itself");
      }
      assertThat(isFree(Keys.writing(2))).isTrue();
    }
  }

  @Test
  void waitingForOnesOwnTransactionThroughAnotherIsRefused() throws Exception {
    try (Transaction own = enqueue(Keys.writing(1))) {
      own.await();
      waiting("between", Keys.writing(1, 2));

      assertThatIllegalStateException()
          .isThrownBy(enqueue(Keys.writing(2))::await)
          .withMessageContaining("itself");
    }
  }

  @Test
  void waitingForOnesOwnTransactionIsRefusedWhoeverElseIsInTheWay() throws Exception {
    try (Transaction other = hold(Keys.writing(4, 6));
        Transaction own = enqueue(Keys.writing(5))) {
      own.await();

      assertThatIllegalStateException()
          .isThrownBy(() -> scheduler.run(Keys.writing(4, 5, 6), () -> {}))
          .withMessageContaining("itself");
    }
  }

  @Test
  void crossedStepsAreAnErrorAndNoDeadlock() {
    CyclicBarrier bothHold = new CyclicBarrier(2);
    AtomicInteger refusals = new AtomicInteger();
    actors.runAll(
        2,
        number -> {
          try (Transaction own = enqueue(Keys.writing(number))) {
            own.await();
            bothHold.await();
            scheduler.run(Keys.writing(1 - number), () -> {});
          } catch (IllegalStateException refused) {
            refusals.incrementAndGet();
          }
        });
    assertThat(refusals).hasPositiveValue();
  }

  @Test
  void aTransactionHandedToAnotherThreadMayBeWaitedFor() {
    Transaction handed = enqueue(Keys.writing(1));
    Thread giver = Thread.currentThread();
    CompletableFuture<Boolean> taken = new CompletableFuture<>();
    actors.run(
        "taker",
        () -> {
          taken.complete(handed.tryAwait());
          Eventually.until("the giver waits", () -> LockSupport.getBlocker(giver) instanceof Claim);
          handed.finish();
        });

    assertThat(taken.join()).isTrue();
    assertThat(scheduler.call(Keys.writing(1), () -> "ran")).isEqualTo("ran");
  }
}
