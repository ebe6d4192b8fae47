package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.testing.Actor;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CrowdingTest extends SchedulerFixture {
  @Test
  void onlyThoseWhoWouldQueueBehindAParkedThreadAreHeldBack() {
    try (Transaction held = hold(Keys.writing(1))) {
      waiting("first", Keys.writing(1));
      scheduler.run(Keys.writing(2), () -> {});
      assertThat(scheduler.stats().holdBacks()).isZero();

      waiting("second", Keys.writing(1));
      assertThat(scheduler.stats().holdBacks()).isOne();
    }
  }

  @Test
  void theMembersOfALargeCrowdAreNotHeldBack() {
    List<Transaction> crowd = Stream.generate(() -> hold(Keys.reading(1))).limit(40).toList();
    waiting("writer", Keys.writing(1));
    waiting("reader", Keys.reading(1));
    assertThat(scheduler.stats().holdBacks()).isZero();

    waiting("second writer", Keys.writing(1));
    assertThat(scheduler.stats().holdBacks()).isOne();
    crowd.forEach(Transaction::finish);
  }

  @Test
  void beingHeldBackIsChargedToTheTimeOut() throws Exception {
    try (Transaction held = hold(Keys.writing(1))) {
      IntStream.range(0, 64).forEach(number -> waiting("crowd", Keys.writing(1)));

      assertThat(
              engine.admission.admit((DeclaredKeys) Keys.writing(1), engine.context(), 5_000_000))
          .isLessThan(5_000_000);
      assertThat(engine.admission.admit((DeclaredKeys) Keys.writing(1), engine.context(), 0))
          .isZero();
      assertThat(scheduler.tryRun(Keys.writing(1), Duration.ofMillis(5), () -> {})).isFalse();
    }
  }

  @Test
  void bodiesThatBlockAllOverlapWhileAnotherKeyIsCrowded() {
    CyclicBarrier allInside = new CyclicBarrier(64);
    try (Transaction held = hold(Keys.writing(-1))) {
      waiting("stuck", Keys.writing(-1));

      actors.runAll(64, key -> scheduler.run(Keys.writing(key), allInside::await));
    }
    assertThat(allInside.isBroken()).isFalse();
  }

  @Test
  void threadsThatEndOneByOneHoldNobodyUp() {
    long[] counter = new long[1];
    actors.runAll(
        64,
        number -> {
          for (int i = 0; i < number * 100; i++) {
            scheduler.run(Keys.writing(1), () -> counter[0]++);
          }
        });
    assertThat(counter[0]).isEqualTo(100 * 63 * 64 / 2);
  }

  @Test
  void parkedWaitersUseNoProcessor() throws Exception {
    try (Transaction held = hold(Keys.writing(1))) {
      List<Actor<Void>> waiters =
          Stream.generate(() -> waiting("waiter", Keys.writing(1))).limit(8).toList();
      long before = processorNanos(waiters);
      Thread.sleep(500);

      assertThat(processorNanos(waiters) - before).isLessThan(500_000_000 / 50);
    }
  }

  private static long processorNanos(List<Actor<Void>> actors) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    return actors.stream().mapToLong(one -> threads.getThreadCpuTime(one.thread().getId())).sum();
  }
}
