package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.api.Action;
import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class RunTest extends SchedulerFixture {
  @Test
  void aTransferToTheSameAccountRunsOnce() {
    long[] balances = new long[8];
    balances[7] = 100;
    AtomicInteger runs = new AtomicInteger();

    scheduler.run(
        Keys.reading(7).write(7).write(7),
        () -> {
          runs.incrementAndGet();
          balances[7] -= 30;
          balances[7] += 30;
        });

    assertThat(runs).hasValue(1);
    assertThat(balances[7]).isEqualTo(100);
  }

  @Test
  void keysThatShareAHashCodeOrAQueueDoNotWait() throws Exception {
    long neighbour =
        LongStream.iterate(2, key -> key + 1)
            .filter(key -> engine.queues.queueOf(key) == engine.queues.queueOf(1))
            .findFirst()
            .orElseThrow();
    try (Transaction held = hold(Keys.writing("Aa", 1))) {
      assertThat(isFree(Keys.writing("BB", neighbour))).isTrue();
      assertThat(isFree(Keys.reading("Aa"))).isFalse();
      assertThat(isFree(Keys.reading(neighbour, 1))).isFalse();
    }
  }

  @Test
  void whatTheBodyThrowsComesOutAndTheKeysAreFree() throws Exception {
    Keys keys = Keys.writing(1);
    for (Throwable thrown : List.of(new IOException(), new RuntimeException(), new Error())) {
      Action<Throwable> body =
          () -> {
            throw thrown;
          };
      assertThatThrownBy(() -> scheduler.run(keys, body)).isSameAs(thrown);
      assertThatThrownBy(() -> scheduler.tryRun(keys, Duration.ZERO, body)).isSameAs(thrown);
      assertThat(scheduler.call(keys, () -> "next")).isEqualTo("next");
    }
  }

  @Test
  void readersShareAndAWriterWaitsForAllOfThem() {
    Transaction first = hold(Keys.reading(1));
    Transaction second = hold(Keys.reading(1));
    Transaction writer = enqueue(Keys.writing(1));

    second.finish();
    assertThat(writer.tryAwait()).isFalse();
    first.finish();
    assertThat(writer.tryAwait()).isTrue();
    writer.finish();
  }

  @Test
  void noKeysRunAtOnce() throws Exception {
    try (Transaction held = hold(Keys.writing(0))) {
      assertThat(isFree(Keys.create())).isTrue();
    }
    try (Transaction held = hold(Keys.create())) {
      assertThat(isFree(Keys.writing(0))).isTrue();
    }
  }

  @Test
  void theKeysAreCopied() throws Exception {
    Keys keys = Keys.writing(1);
    scheduler.run(
        keys,
        () -> {
          keys.clear().write(2);
          assertThat(actors.call("rival", () -> isFree(Keys.writing(1))).join()).isFalse();
          assertThat(actors.call("rival", () -> isFree(Keys.writing(2))).join()).isTrue();
        });
    assertThat(isFree(Keys.writing(1))).isTrue();
  }

  @Test
  void twoTransactionsOfAMillionKeysMeetOnOne() {
    long[] keys = new Random(1).longs(2L * Keys.MAX_SIZE - 1).toArray();
    Transaction held = hold(Keys.create().writeAll(Arrays.copyOf(keys, Keys.MAX_SIZE)));
    Transaction next =
        enqueue(Keys.create().readAll(Arrays.copyOfRange(keys, Keys.MAX_SIZE - 1, keys.length)));

    assertThat(next.tryAwait()).isFalse();
    held.finish();
    assertThat(next.tryAwait()).isTrue();
    next.finish();
  }

  @Test
  void oppositeOrdersLoseNoUpdate() {
    long[] counters = new long[2];
    actors.runAll(
        12,
        number -> {
          Keys keys = Keys.writing(number % 2, 1 - number % 2);
          for (int i = 0; i < 20_000; i++) {
            scheduler.run(keys, () -> counters[1] = ++counters[0]);
          }
        });
    assertThat(counters).containsExactly(240_000, 240_000);
  }

  @Test
  void aWriterIsNotStarvedByOverlappingReaders() throws Exception {
    AtomicInteger reads = new AtomicInteger();
    AtomicBoolean stop = new AtomicBoolean();
    for (int i = 0; i < 4; i++) {
      actors.run(
          "reader",
          () -> {
            while (!stop.get()) {
              scheduler.run(
                  Keys.reading(1),
                  () -> {
                    reads.incrementAndGet();
                    Thread.sleep(5);
                  });
            }
          });
    }
    for (int round = 0; round < 10; round++) {
      int warm = reads.get() + 8;
      Eventually.until("the readers overlap", () -> reads.get() > warm);
      try (Transaction writer = enqueue(Keys.writing(1))) {
        int before = reads.get();
        writer.await();
        assertThat(reads.get() - before).isLessThanOrEqualTo(4);
      }
    }
    stop.set(true);
  }

  @Test
  void theBuilderRefusesBadSettings() {
    assertThatIllegalArgumentException().isThrownBy(() -> Qcc.builder().queues(3));
    assertThatIllegalArgumentException().isThrownBy(() -> Qcc.builder().queues(0));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Qcc.builder().spin(Duration.ofSeconds(1)));
  }

  @Test
  void tryCallGivesTheResultOrNothing() throws Exception {
    assertThat(scheduler.tryCall(Keys.writing(1), Duration.ZERO, () -> "ran")).contains("ran");
    try (Transaction holder = scheduler.acquire()) {
      holder.write(1).enqueue();
      holder.await();
      assertThat(
              actors
                  .call(
                      "late", () -> scheduler.tryCall(Keys.writing(1), Duration.ZERO, () -> "ran"))
                  .join())
          .isEmpty();
    }
  }
}
