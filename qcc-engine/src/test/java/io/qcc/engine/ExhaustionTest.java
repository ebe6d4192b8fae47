package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Ballast;
import io.qcc.testing.Brink;
import io.qcc.testing.Eventually;
import io.qcc.testing.Scenario;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The scheduler when a thread has no stack left, or the JVM no heap. */
class ExhaustionTest {
  private static final Keys KEY = Keys.writing(1);
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  private static volatile boolean holding;
  private static volatile boolean mayEnd;

  /**
   * When interpreted, a release needs about as much stack as a push, so it seldom overflows alone.
   * The mixed case compiles only the push, which makes the release the deeper one.
   */
  @ParameterizedTest
  @CsvSource({"-Xint, 0", "-Xint, 8", "-Xmixed, 8"})
  void anOverflowAtAnyCallLosesNeitherKeysNorWakeUps(String mode, String lanes) throws Exception {
    Scenario.run(
        List.of(
            mode,
            "-Xbatch",
            "-XX:CompileCommand=quiet",
            "-XX:CompileCommand=exclude,io.qcc.engine.*::release",
            "-XX:CompileCommand=exclude,io.qcc.engine.*::wake*"),
        ExhaustionTest.class,
        "overflowAtEachCall",
        lanes);
  }

  static void overflowAtEachCall(String lanes) throws Exception {
    Engine engine = new Engine(64, Integer.parseInt(lanes), 0, 1_000_000);
    try (Scheduler scheduler = new QueueScheduler(engine);
        OrderedExecutor executor = scheduler.ordered(1);
        Brink brink = new Brink()) {
      Runnable holder = () -> scheduler.run(KEY, ExhaustionTest::hold);
      Actors actors = new Actors();
      List<Runnable> waiters =
          List.of(() -> scheduler.run(KEY, () -> {}), () -> executor.submit(KEY, () -> 1).join());
      mayEnd = true;
      brink.runAtEase(() -> IntStream.range(0, 20_000).forEach(i -> holder.run()));
      for (Runnable waiter : waiters) {
        Function<Integer, Throwable> race =
            frames ->
                race(
                    scheduler,
                    () -> brink.start(frames, holder),
                    () -> actors.run("waiter", waiter::run));
        assertThat(race.apply(1000)).isNull(); // links the classes while there is room
        Brink.sweep(frames -> race.apply(frames) == null);
      }
    }
  }

  /** Lets the holder end once the waiter is behind it, and returns what the holder threw. */
  private static Throwable race(
      Scheduler scheduler,
      Supplier<CompletableFuture<Throwable>> startHolder,
      Supplier<Actor<?>> startWaiter) {
    holding = false;
    mayEnd = false;
    long waits = scheduler.stats().waits();
    try (Transaction early = scheduler.acquire().declare(KEY)) {
      early.snapshot();
      CompletableFuture<Throwable> holder = startHolder.get();
      Eventually.until("it holds or has failed", () -> holding || holder.isDone());
      Actor<?> waiter = startWaiter.get();
      Eventually.until(
          "the other waits", () -> waiter.isDone() || scheduler.stats().waits() > waits);
      LockSupport.parkNanos(2_000_000); // lets it get from counting its wait to parking
      mayEnd = true;
      waiter.join();
      assertThat(scheduler.dump().lines()).isEmpty();
      assertThat(early.snapshotValid()).isFalse();
      return holder.join();
    }
  }

  /** It makes no call, so that the release is what needs the most stack. */
  private static void hold() {
    holding = true;
    boolean ended = false;
    while (!ended) {
      ended = mayEnd;
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"submitter", "worker"})
  void aFullHeapInsideAnExecutorInterruptsNobodyAndEndsEveryFuture(String where) throws Exception {
    Scenario.run(Ballast.FLAGS, ExhaustionTest.class, "fillTheHeap", where);
  }

  static void fillTheHeap(String where) throws Exception {
    Keys wide = Keys.create();
    IntStream.range(0, 200_000).forEach(wide::write);
    CompletableFuture<Throwable> reported = new CompletableFuture<>();
    CountDownLatch started = new CountDownLatch(1);
    CountDownLatch slow = new CountDownLatch(1);
    try (Scheduler scheduler = Qcc.create();
        OrderedExecutor executor =
            scheduler.ordered(OrderedExecutor.Options.of(1).onFailure(reported::complete))) {
      CompletableFuture<String> running =
          executor.submit(
              KEY,
              () -> {
                started.countDown();
                slow.await();
                return "undisturbed";
              });
      started.await();
      if (where.equals("worker")) {
        executor.execute(wide, () -> {});
      }
      CompletableFuture<String> behind = executor.submit(KEY, () -> "ran");
      // A submitter has room to copy the keys, even if that is split, and none to link them.
      Ballast.fillBut(where.equals("worker") ? 1 << 19 : 6 << 20);
      if (where.equals("submitter")) {
        Throwable thrown = catchThrowable(() -> executor.execute(wide, () -> {}));
        Ballast.drop();
        assertThat(thrown).isInstanceOf(OutOfMemoryError.class);
      }
      slow.countDown();

      assertThat(reported.get()).isInstanceOf(OutOfMemoryError.class);
      Ballast.drop();
      assertThat(running).isCompletedWithValue("undisturbed");
      assertThat(behind).isCancelled();
      assertThatThrownBy(() -> executor.execute(KEY, () -> {}))
          .isInstanceOf(RejectedExecutionException.class);
      scheduler.run(KEY, () -> {});
    }
  }

  @Test
  void anOverflowInTryAwaitGrantsNoTurnOutOfOrder() throws Exception {
    Scenario.run(List.of("-Xint"), ExhaustionTest.class, "overflowInTryAwait");
  }

  static void overflowInTryAwait() throws Exception {
    try (Scheduler scheduler = Qcc.create();
        Brink brink = new Brink();
        Transaction holder = scheduler.acquire().declare(KEY)) {
      holder.enqueue();
      holder.await();
      Brink.Attempt attempt =
          frames -> {
            try (Transaction late = scheduler.acquire().declare(KEY)) {
              brink.runAtEase(late::enqueue);
              Throwable thrown = brink.run(frames, late::tryAwait);
              assertThat(late.tryAwait()).as("a turn after %d frames", frames).isFalse();
              return thrown == null;
            }
          };
      assertThat(attempt.succeedsWith(1000)).isTrue();
      assertThat(Brink.sweep(attempt)).isGreaterThan(3);
    }
  }

  @Test
  void anOverflowWhileWakingAWorkerLeavesItToBeWoken() throws Exception {
    Scenario.run(List.of("-Xint"), ExhaustionTest.class, "overflowWhileWaking");
  }

  static void overflowWhileWaking() throws Exception {
    try (Brink brink = new Brink()) {
      Brink.Attempt attempt =
          frames -> {
            ReadyTasks ready = new ReadyTasks();
            Actor<?> worker = new Actors().run("worker", () -> ready.sleep(() -> false)).parked();
            Throwable thrown = brink.run(frames, () -> ready.wake(1));
            ready.wakeAll(1);
            worker.join();
            return thrown == null;
          };
      assertThat(attempt.succeedsWith(1000)).isTrue();
      assertThat(Brink.sweep(attempt)).isGreaterThan(3);
    }
  }

  @Test
  void anOverflowLeavesAnIdleExecutorWorking() throws Exception {
    Scenario.run(List.of("-Xint"), ExhaustionTest.class, "overflowBesideAnIdleExecutor");
  }

  static void overflowBesideAnIdleExecutor() throws Exception {
    try (Scheduler scheduler = new QueueScheduler(new Engine(64, 8, 0, 1_000_000));
        OrderedExecutor executor = scheduler.ordered(1);
        Brink brink = new Brink()) {
      Thread worker = executor.submit(KEY, Thread::currentThread).get();
      Runnable awaitSleep =
          () ->
              Eventually.until(
                  "the worker sleeps", () -> worker.getState() == Thread.State.WAITING);
      Semaphore ran = new Semaphore(0);
      Runnable task = ran::release;
      Runnable submit = () -> executor.execute(KEY, task);
      Brink.Attempt submitting =
          frames -> {
            awaitSleep.run();
            Throwable thrown = brink.run(frames, submit);
            if (thrown == null) {
              ran.acquire();
            } else {
              assertThat(thrown).isInstanceOf(StackOverflowError.class);
            }
            return thrown == null;
          };
      Brink.Attempt releasing =
          frames -> {
            Transaction holder = UnusableClassesTest.holding(scheduler);
            long waits = scheduler.stats().waits();
            CompletableFuture<Integer> blocked = executor.submit(KEY, () -> 1);
            Eventually.until("the task stalls", () -> scheduler.stats().waits() > waits);
            awaitSleep.run();
            Throwable thrown = brink.run(frames, holder::close);
            holder.close();
            assertThat(blocked).as("the task after %d frames", frames).succeedsWithin(PATIENCE);
            // An overflow inside the release is not thrown, so the sweep must be told to go on.
            return thrown == null && frames > 200;
          };
      assertThat(submitting.succeedsWith(1000)).isTrue();
      assertThat(Brink.sweep(submitting)).isGreaterThan(3);
      assertThat(releasing.succeedsWith(1000)).isTrue();
      Brink.sweep(releasing);
    }
  }

  @Test
  void placesAreStillSweptAfterAFullHeap() throws Exception {
    Scenario.run(Ballast.FLAGS, ExhaustionTest.class, "sweepAfterAFullHeap");
  }

  static void sweepAfterAFullHeap() throws Exception {
    CountDownLatch busy = new CountDownLatch(1);
    CountDownLatch free = new CountDownLatch(1);
    try (Scheduler scheduler = Qcc.create();
        OrderedExecutor executor = scheduler.ordered(1)) {
      try (Transaction holder = scheduler.acquire().declare(KEY)) {
        holder.enqueue();
        holder.await();
        executor.execute(KEY, () -> {});
        executor.execute(
            Keys.writing(2),
            () -> {
              busy.countDown();
              while (free.getCount() > 0) {
                LockSupport.parkNanos(1_000_000);
              }
            });
        busy.await();
        Ballast.fillFor(300);
        Ballast.drop();
      }
      // The first task's turn has come, and the only worker is not free to take it.
      try {
        assertThat(scheduler.tryRun(KEY, PATIENCE, () -> {})).isTrue();
      } finally {
        free.countDown();
      }
    }
  }
}
