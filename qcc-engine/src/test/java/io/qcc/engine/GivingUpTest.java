package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.api.Action;
import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class GivingUpTest extends SchedulerFixture {
  @Test
  void anInterruptFreesOnlyWhatTheWaiterAloneHeldUp() {
    Transaction first = hold(Keys.writing("B"));
    Actor<Void> second = waiting("T2", () -> enqueue(Keys.writing("A", "B")).await());
    Actor<Void> third = waiting("T3", Keys.writing("A"));
    Transaction fourth = enqueue(Keys.writing("B"));
    assertThat(fourth.tryAwait()).isFalse();

    second.thread().interrupt();

    assertThat(second.failure()).isInstanceOf(InterruptedException.class);
    third.join();
    assertThat(fourth.tryAwait()).isFalse();
    first.finish();
    assertThat(fourth.tryAwait()).isTrue();
    fourth.finish();
  }

  @Test
  void anyTimeOutRunsOnFreeKeys() throws Exception {
    Duration largest = ChronoUnit.FOREVER.getDuration();
    for (Duration timeout : List.of(Duration.ZERO, largest.negated(), largest)) {
      assertThat(scheduler.tryRun(Keys.writing(1), timeout, () -> {})).isTrue();
      try (Transaction txn = enqueue(Keys.writing(1))) {
        assertThat(txn.await(timeout)).isTrue();
      }
    }
  }

  @Test
  void aTimeOutWaitsItsTimeAndLeavesTheOtherKeysFree() throws Exception {
    Duration timeout = Duration.ofMillis(50);
    try (Transaction held = hold(Keys.writing(2))) {
      long start = System.nanoTime();
      assertThat(scheduler.tryRun(Keys.writing(1, 2, 3), timeout, () -> {})).isFalse();
      assertThat(enqueue(Keys.writing(1, 2, 3)).await(timeout)).isFalse();

      assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(2 * timeout.toNanos());
      assertThat(isFree(Keys.writing(1, 3))).isTrue();
      assertThat(scheduler.stats().timeouts()).isEqualTo(2);
    }
  }

  @Test
  void aTimedTryKeepsItsPlaceAndIsWokenByItsTurn() throws Exception {
    Transaction first = hold(Keys.writing(1));
    Transaction second = enqueue(Keys.writing(1));
    assertThat(second.tryAwait(Duration.ofMillis(5))).isFalse();
    Transaction third = enqueue(Keys.writing(1));
    assertThat(third.tryAwait()).isFalse();
    Actor<Void> again =
        waiting("T2", () -> assertThat(second.tryAwait(Duration.ofDays(1))).isTrue());

    first.finish();

    again.join();
    assertThat(third.tryAwait()).isFalse();
    second.finish();
    assertThat(third.tryAwait(Duration.ZERO)).isTrue();
    third.finish();
    assertThat(scheduler.stats().timeouts()).isZero();
  }

  @Test
  void anInterruptEndsATimedTry() throws Exception {
    try (Transaction held = hold(Keys.writing(1))) {
      Actor<Void> waiter =
          waiting("T2", () -> enqueue(Keys.writing(1, 2)).tryAwait(Duration.ofDays(1)));

      waiter.thread().interrupt();

      assertThat(waiter.failure()).isInstanceOf(InterruptedException.class);
      assertThat(isFree(Keys.writing(2))).isTrue();
      assertThat(scheduler.stats().interrupts()).isOne();
    }
  }

  @Test
  void aPendingInterruptIsThrownEvenOnFreeKeys() {
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> isFree(Keys.writing(1))).isInstanceOf(InterruptedException.class);
    Thread.currentThread().interrupt();
    assertThatThrownBy(enqueue(Keys.writing(1))::await).isInstanceOf(InterruptedException.class);

    assertThat(Thread.interrupted()).isFalse();
    assertThat(scheduler.stats().interrupts()).isEqualTo(2);
  }

  @Test
  void runKeepsAnInterruptForLater() {
    Transaction held = hold(Keys.writing(1));
    Actor<Boolean> waiter =
        actors.call(
            "waiter",
            () -> {
              Thread.currentThread().interrupt();
              return scheduler.call(Keys.writing(1), Thread::interrupted);
            });
    waiter.parkedOn(Claim.class);
    held.finish();

    assertThat(waiter.join()).isTrue();
  }

  @Test
  void aTimeOutThatRacesTheGrantRunsOnceOrNotAtAll() {
    long[] counter = new long[1];
    AtomicLong granted = new AtomicLong();
    actors.runAll(
        3,
        number -> {
          Random random = new Random(number);
          Action<RuntimeException> body =
              () -> {
                long seen = counter[0];
                LockSupport.parkNanos(random.nextInt(20_000));
                counter[0] = seen + 1;
              };
          for (int i = 0; i < 3_000; i++) {
            Duration timeout =
                number == 0 ? Duration.ofDays(1) : Duration.ofNanos(random.nextInt(150_000));
            granted.addAndGet(scheduler.tryRun(Keys.writing(1), timeout, body) ? 1 : 0);
          }
        });
    assertThat(counter[0]).isEqualTo(granted.get());
    assertThat(scheduler.stats().timeouts()).isEqualTo(9_000 - granted.get());
  }
}
