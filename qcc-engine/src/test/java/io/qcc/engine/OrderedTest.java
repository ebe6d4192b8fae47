package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.api.Dump;
import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.OrderedExecutor.Options;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import io.qcc.testing.Eventually;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OrderedTest extends SchedulerFixture {
  private static final Keys ONE = Keys.writing(1);

  @AfterEach
  void close() {
    scheduler.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 8})
  void aSlowTaskKeepsItsPlace(int threads) {
    long[] values = {1, 1};
    try (OrderedExecutor executor = scheduler.ordered(threads)) {
      executor.execute(
          Keys.writing("A"),
          () -> {
            LockSupport.parkNanos(30_000_000);
            values[0]++;
          });
      executor.execute(Keys.writing("B").read("A"), () -> values[1] = 10 * values[1] + values[0]);
      executor.execute(Keys.writing("B"), () -> values[1] *= 2);
    }
    assertThat(values[1]).isEqualTo(24);
  }

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void stateAndResultsEqualASerialLoop(long seed) {
    Random random = new Random(seed);
    long[] serial = new long[seed % 2 == 0 ? 6 : 6_000];
    long[] parallel = serial.clone();
    List<Long> expected = new ArrayList<>();
    List<CompletableFuture<Long>> results = new ArrayList<>();
    int backlog = 1 << random.nextInt(14);
    try (OrderedExecutor executor =
        scheduler.ordered(Options.of(1 + random.nextInt(6)).maxBacklog(backlog))) {
      for (int i = 0; i < 20_000; i++) {
        Keys keys = Keys.create();
        random
            .ints(i % 999 == 0 ? 90 : random.nextInt(4), 0, serial.length)
            .forEach(key -> keys.add(key, random.nextInt(3) == 0));
        expected.add(stir(serial, keys));
        results.add(executor.submit(keys, () -> stir(parallel, keys)));
      }
    }
    assertThat(results.stream().map(CompletableFuture::join).toList()).isEqualTo(expected);
    assertThat(parallel).isEqualTo(serial);
  }

  @Test
  void submittersAndBlockingTransactionsAgreeOnOneOrder() {
    List<Integer> first = new ArrayList<>();
    List<Integer> second = new ArrayList<>();
    try (OrderedExecutor left = scheduler.ordered(2);
        OrderedExecutor right = scheduler.ordered(2)) {
      actors.runAll(
          6,
          number -> {
            Keys keys = Keys.writing(number / 3, 1 - number / 3);
            for (int i = 0; i < 10_000; i++) {
              int value = number * 10_000 + i;
              Runnable append = () -> assertThat(first.add(value) && second.add(value)).isTrue();
              if (number % 3 == 0) {
                scheduler.run(keys, append::run);
              } else {
                (number % 3 == 1 ? left : right).execute(keys, append);
              }
            }
          });
    }
    assertThat(first).hasSize(60_000).isEqualTo(second);
    first.stream()
        .collect(Collectors.groupingBy(value -> value / 10_000))
        .forEach((submitter, values) -> assertThat(values).isSorted());
  }

  @Test
  void readersShareAndEveryThreadIsUsed() {
    CyclicBarrier allInside = new CyclicBarrier(4);
    OrderedExecutor executor = scheduler.ordered(4);
    executor.execute(ONE, () -> LockSupport.parkNanos(50_000_000)); // the others fall asleep
    List<CompletableFuture<Integer>> readers =
        Stream.generate(() -> executor.submit(Keys.reading(1), allInside::await)).limit(4).toList();

    assertThat(readers).map(CompletableFuture::join).containsExactlyInAnyOrder(0, 1, 2, 3);
  }

  @Test
  void aTaskBehindAHeldKeyKeepsItsPlaceAndTakesNoThread() {
    Transaction held = hold(Keys.writing("stock"));
    OrderedExecutor executor = scheduler.ordered(1);
    CompletableFuture<Boolean> blocked = executor.submit(Keys.writing("stock", 2), () -> true);

    assertThat(executor.submit(ONE, () -> "ran").join()).isEqualTo("ran");
    assertThat(scheduler.dump().lines())
        .filteredOn(line -> line.thread().equals("an ordered task") && !line.holding())
        .flatMap(Dump.Line::writes)
        .containsExactlyInAnyOrder("\"stock\"", "2");
    Actor<Void> later = waiting("later", Keys.writing(2));
    assertThat(blocked).isNotDone();
    held.finish();
    later.join();
    assertThat(blocked.join()).isTrue();
  }

  @Test
  void aCancelledTaskIsSkippedAndAStartedOneIsNot() {
    AtomicInteger sum = new AtomicInteger();
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    try (OrderedExecutor executor = scheduler.ordered(2)) {
      Future<Boolean> first = executor.submit(ONE, () -> sum.addAndGet(1) > 0 && gate.join());
      Future<Integer> middle = executor.submit(ONE, () -> sum.addAndGet(10));
      executor.execute(ONE, () -> sum.addAndGet(100));
      Eventually.until("the first runs", () -> sum.get() == 1);

      assertThat(middle.cancel(true)).isTrue();
      assertThat(first.cancel(true)).isFalse();
      gate.complete(true);
    }
    assertThat(sum).hasValue(101);
  }

  @Test
  void aFailureGoesToItsFutureOrTheHandlerAndNowhereElse() {
    Error error = new Error();
    Runnable failing =
        () -> {
          throw error;
        };
    Queue<Throwable> handled = new ConcurrentLinkedQueue<>();
    OrderedExecutor executor = scheduler.ordered(Options.of(1).onFailure(handled::add));

    executor.execute(ONE, failing);
    executor.execute(ONE, () -> Thread.currentThread().interrupt());
    assertThatThrownBy(executor.submit(ONE, Executors.callable(failing))::join).hasCause(error);
    assertThat(executor.submit(ONE, Thread::interrupted).join()).isFalse();
    assertThat(handled).containsExactly(error);
  }

  @Test
  void aTaskMayNotBlockButACallbackMay() {
    OrderedExecutor executor = scheduler.ordered(1);
    assertThatThrownBy(executor.submit(ONE, () -> isFree(ONE))::join)
        .hasMessageContaining("nested");

    Transaction held = hold(Keys.writing(2));
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    executor.execute(Keys.writing(2, 3), () -> {});
    // The blocked task is ahead of the callback on key 3, and needs the callback's thread.
    CompletableFuture<String> callback =
        executor
            .submit(ONE, gate::join)
            .thenApply(opened -> scheduler.call(Keys.writing(1, 3), () -> "ran"));
    gate.complete(true);

    held.finish();
    assertThat(callback.join()).isEqualTo("ran");
  }

  @Test
  void aPlaceThatNoWorkerComesForIsGivenUp() {
    Transaction held = hold(ONE);
    OrderedExecutor executor = scheduler.ordered(1);
    CompletableFuture<Boolean> started = new CompletableFuture<>();
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    CompletableFuture<String> blocked = executor.submit(ONE, () -> "ran");
    executor.submit(Keys.writing(99), () -> started.complete(true) && gate.join());
    started.join();
    held.finish();

    scheduler.run(ONE, () -> gate.complete(true));
    assertThat(blocked.join()).isEqualTo("ran");
  }

  @Test
  void aBlockedTaskThatIsCancelledFreesItsOtherKeys() {
    try (Transaction held = hold(ONE);
        OrderedExecutor executor = scheduler.ordered(1)) {
      Future<Integer> blocked = executor.submit(Keys.writing(1, 2), () -> 1);
      Eventually.until("it stalls", () -> scheduler.stats().waits() == 1);
      blocked.cancel(false);

      assertThat(scheduler.call(Keys.writing(2), () -> "ran")).isEqualTo("ran");
    }
  }

  @Test
  void readersBehindAStreamOfBlockingWritersEachWaitOnlyAFewTimes() {
    LongAdder runs = new LongAdder();
    OrderedExecutor executor = scheduler.ordered(2);
    Transaction writer = hold(ONE);
    IntStream.range(0, 2_000).forEach(i -> executor.execute(Keys.reading(1), runs::increment));
    Eventually.until("all have stalled", () -> scheduler.stats().waits() == 2_000);

    int writers = 0;
    for (; runs.sum() < 2_000; writers++) {
      Transaction next = enqueue(ONE);
      writer.finish();
      Eventually.until("the next writer runs", next::tryAwait);
      LockSupport.parkNanos(1_000_000);
      writer = next;
    }
    writer.finish();
    assertThat(scheduler.stats().waits()).isLessThan(3 * 2_000 + 17 * writers);
  }

  @Test
  void anEndlessChainStarvesNobody() {
    OrderedExecutor executor = scheduler.ordered(1);
    AtomicBoolean stop = new AtomicBoolean();
    executor.execute(
        ONE,
        new Runnable() {
          @Override
          public void run() {
            if (!stop.get()) {
              executor.execute(ONE, this);
            }
          }
        });

    assertThat(executor.submit(Keys.writing(2), () -> stop.getAndSet(true)).join()).isFalse();
  }

  private static long stir(long[] values, Keys keys) {
    long seen = 1;
    for (int i = 0; i < keys.size(); i++) {
      seen = seen * 31 + values[(int) keys.idAt(i)];
    }
    for (int i = 0; i < keys.size(); i++) {
      if (keys.isWriteAt(i)) {
        values[(int) keys.idAt(i)] = seen + i;
      }
    }
    return seen;
  }
}
