package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.InvalidStateException;
import io.qcc.store.failure.UndeclaredAccessException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Asynchronous and timed calls, as they queue and run. {@link AsyncFlushTest} has their flush. */
@ParameterizedClass(name = "durable: {0}")
@ValueSource(booleans = {false, true})
class AsyncCallsTest {
  private static final Executor INLINE = Runnable::run;

  @RegisterExtension final Actors actors = new Actors();
  @Parameter boolean durable;
  private final ExecutorService pool = Executors.newFixedThreadPool(3);
  private Bank bank;
  private Store store;

  @BeforeEach
  void open() throws IOException {
    bank = durable ? Bank.on(new SimulatedDisk(), 1 << 24) : new Bank(Store.inMemory());
    store = bank.store;
  }

  @AfterEach
  void close() {
    bank.close();
    pool.shutdown();
  }

  @Test
  void callsThatConflictRunInOrderAndMayShareOneSetOfRows() {
    Rows reused = Rows.create();
    List<CompletableFuture<Long>> balances = new ArrayList<>();
    for (long call = 0; call < 500; call++) {
      long id = call % 2;
      balances.add(store.callAsync(reused.clear().write(bank.accounts, id), pool, adding(id, 1)));
    }

    assertThat(balances)
        .map(CompletableFuture::join)
        .isEqualTo(LongStream.range(0, 500).mapToObj(call -> call / 2 + 1).toList());
  }

  @Test
  void aBodyThatThrowsRollsBackAndFailsItsFuture() {
    IOException thrown = new IOException();
    CompletableFuture<Long> failed =
        store.callAsync(
            bank.rows(1),
            pool,
            txn -> {
              bank.add(txn, 1, 5);
              throw thrown;
            });

    assertThat(failureOf(failed)).isSameAs(thrown);
    assertThat(failureOf(store.callAsync(bank.rows(1), pool, adding(2, 1))))
        .isInstanceOf(UndeclaredAccessException.class);
    assertThat(store.callAsync(bank.rows(1), pool, txn -> null).join()).isNull();
    assertThat(bank.get(1)).isNull();
  }

  @Test
  void aRejectedCallFailsAndReleasesItsRows() {
    pool.shutdown();

    assertThat(failureOf(add(pool, 1, 5))).isInstanceOf(RejectedExecutionException.class);
    assertThat(add(INLINE, 1, 1).join()).isEqualTo(1);
  }

  /** The executor keeps its tasks, so a call that stayed in the queues would hold its row. */
  @Test
  void aCallThatIsGivenUpBeforeItsStartLeavesNoTrace() throws InterruptedException {
    Queue<Runnable> kept = new ConcurrentLinkedQueue<>();
    CompletableFuture<Long> cancelled = add(kept::add, 1, 100);
    CompletableFuture<Long> completed = add(kept::add, 1, 100);
    CompletableFuture<Long> timedOut = add(kept::add, 1, 100);

    assertThat(cancelled.cancel(true)).isTrue();
    assertThat(completed.complete(-1L)).isTrue();
    assertThat(failureOf(timedOut.orTimeout(1, TimeUnit.MILLISECONDS)))
        .isInstanceOf(TimeoutException.class);

    assertThat(store.tryCall(bank.rows(1), Duration.ZERO, adding(1, 1))).hasValue(1L);
    kept.forEach(Runnable::run);
    assertThat(cancelled).isCancelled();
    assertThat(completed).isCompletedWithValue(-1L);
    assertThat(bank.get(1)).isEqualTo(1);
  }

  @Test
  void aCallCannotBeCancelledAfterItsStart() {
    CompletableFuture<Void> started = new CompletableFuture<>();
    CompletableFuture<Void> resumed = new CompletableFuture<>();
    CompletableFuture<Long> call =
        store.callAsync(
            bank.rows(1),
            pool,
            txn -> {
              started.complete(null);
              resumed.join();
              return adding(1, 5).call(txn);
            });
    started.join();

    boolean cancelled = call.cancel(true);
    resumed.complete(null);

    assertThat(cancelled).isFalse();
    assertThat(call.join()).isEqualTo(5);
  }

  @Test
  void exactlyTheCallsThatAreNotCancelledCommit() {
    AtomicLong committed = new AtomicLong();
    actors.runAll(
        3,
        thread -> {
          Random random = new Random(thread);
          List<CompletableFuture<Long>> calls = new ArrayList<>();
          for (int round = 0; round < 300; round++) {
            calls.add(add(random.nextBoolean() ? pool : INLINE, 1, 1));
            calls.get(Math.max(0, round - random.nextInt(4))).cancel(false);
            if (random.nextInt(8) == 0) {
              bank.add(1, 0);
            }
          }
          calls.stream()
              .filter(call -> !call.isCancelled())
              .map(CompletableFuture::join)
              .forEach(balance -> committed.incrementAndGet());
        });

    assertThat(bank.get(1)).isEqualTo(committed.get());
  }

  @Test
  void anInlineBodyMayRunOnAThreadThatIsReleasingItsOwnRows() {
    List<CompletableFuture<Long>> queued = new ArrayList<>();
    store.run(
        bank.rows(1),
        txn -> {
          bank.add(txn, 1, 1);
          queued.add(
              add(INLINE, 1, 10).thenApply(seen -> store.call(bank.rows(2), adding(2, seen))));
          queued.add(add(INLINE, 1, 100));
        });

    assertThat(queued).map(CompletableFuture::join).containsExactly(11L, 111L);
    assertThat(store.call(bank.rows(1), adding(1, 0))).isEqualTo(111);
  }

  @Test
  void aCallInsideABodyIsATransactionOfItsOwn() {
    List<CompletableFuture<Long>> inner = new ArrayList<>();
    Body<IOException> outer =
        txn -> {
          bank.add(txn, 1, 1);
          inner.add(add(INLINE, 2, 7));
          assertThat(bank.get(txn, 1)).isEqualTo(1);
          assertThatThrownBy(() -> bank.add(4, 1)).hasMessageContaining("nested");
          throw new IOException();
        };

    assertThatThrownBy(() -> store.run(bank.rows(1), outer)).isInstanceOf(IOException.class);
    assertThat(inner.get(0).join()).isEqualTo(7);
    assertThat(bank.get(1)).isNull();
    assertThat(bank.get(2)).isEqualTo(7);
  }

  @Test
  void anAsynchronousBodyCannotWaitForTheStore() {
    Body.WithResult<Long, RuntimeException> closing =
        txn -> {
          store.close();
          return 0L;
        };

    assertThat(failureOf(store.callAsync(bank.rows(1), pool, closing)))
        .isInstanceOf(InvalidStateException.class)
        .hasMessageContaining("nested");
  }

  @Test
  void closingWaitsForTheAcceptedCallsAndRefusesMore() {
    Queue<Runnable> kept = new ConcurrentLinkedQueue<>();
    CompletableFuture<Long> first = add(kept::add, 1, 1);
    CompletableFuture<Long> second = add(pool, 1, 1);
    Actor<Void> closer = actors.run("closer", store::close).parked();

    assertThatThrownBy(() -> add(pool, 2, 1))
        .isInstanceOf(InvalidStateException.class)
        .hasMessage("The store is closed");
    kept.remove().run();
    closer.join();

    assertThat(first)
        .as("even if its executor has dropped the completion")
        .isCompletedWithValue(1L);
    assertThat(second).isCompletedWithValue(2L);
  }

  @Test
  void aCallbackMayCloseTheStore() {
    store.call(bank.rows(1), txn -> add(INLINE, 1, 1).thenRun(store::close)).join();

    assertThatThrownBy(() -> bank.add(1, 1)).hasMessage("The store is closed");
  }

  @Test
  void theRowsOfAnotherStoreAreRefusedAtOnce() {
    try (Bank other = new Bank(Store.inMemory())) {
      assertThatThrownBy(() -> store.callAsync(other.rows(1), pool, txn -> 0))
          .hasMessageContaining("another store");
    }
  }

  @Test
  void aTimedCallGivesItsResultOrNothing() throws InterruptedException {
    Optional<Long> late =
        store.call(
            bank.rows(1),
            txn ->
                actors
                    .call("late", () -> store.tryCall(bank.rows(1), Duration.ZERO, adding(1, 100)))
                    .join());

    assertThat(late).isEmpty();
    assertThat(store.tryCall(bank.rows(1), Duration.ofMinutes(1), adding(1, 2))).hasValue(2L);
  }

  @Test
  void aTimedCallThatReturnsNullRollsBack() {
    Body.WithResult<Long, RuntimeException> careless =
        txn -> {
          bank.add(txn, 1, 1);
          return null;
        };

    assertThatThrownBy(() -> store.tryCall(bank.rows(1), Duration.ZERO, careless))
        .isInstanceOf(NullPointerException.class)
        .hasMessageContaining("tryRun");
    assertThat(bank.get(1)).isNull();
  }

  private CompletableFuture<Long> add(Executor executor, long id, long amount) {
    return store.callAsync(bank.rows(id), executor, adding(id, amount));
  }

  /** Returns a body that adds to a balance, and gives the sum. */
  private Body.WithResult<Long, RuntimeException> adding(long id, long amount) {
    return txn -> {
      bank.add(txn, id, amount);
      return bank.get(txn, id);
    };
  }

  static Throwable failureOf(CompletableFuture<?> future) {
    return future.handle((value, failure) -> failure).join();
  }
}
