package io.qcc.store;

import static io.qcc.store.AsyncCallsTest.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.failure.StoreFailedException;
import io.qcc.store.schema.Type;
import io.qcc.store.sync.Latch;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Asynchronous calls on a disk whose flushes the test holds up. */
class AsyncFlushTest {
  private static final Executor INLINE = Runnable::run;

  @RegisterExtension final Actors actors = new Actors();
  private final ExecutorService worker = Executors.newSingleThreadExecutor();
  private final AtomicInteger flushes = new AtomicInteger();

  /** Each flush waits for this, and fails if it gives false. */
  private volatile CompletableFuture<Boolean> gate = CompletableFuture.completedFuture(true);

  private Bank bank;

  @BeforeEach
  void open() throws IOException {
    bank =
        Bank.on(
            new HookedDisk(new SimulatedDisk()) {
              @Override
              void onFileFlushed() throws IOException {
                flushes.incrementAndGet();
                if (!gate.join()) {
                  throw new IOException("The disk is gone");
                }
              }
            },
            1 << 20);
  }

  @AfterEach
  void close() {
    gate.complete(true);
    bank.close();
    worker.shutdown();
  }

  @Test
  void noThreadWaitsForTheDiskAndNoOutcomeIsShownBeforeIt() throws Exception {
    gate = new CompletableFuture<>();
    flushes.set(0);
    List<CompletableFuture<Long>> writers = Stream.generate(() -> add(INLINE)).limit(100).toList();
    CompletableFuture<Long> reader =
        bank.store.callAsync(Rows.reading(bank.accounts, 1), INLINE, txn -> bank.get(txn, 1));
    CompletableFuture<Long> thrower =
        bank.store.callAsync(bank.rows(1), INLINE, txn -> bank.get(txn, 1) / 0);

    assertThat(writers).noneMatch(CompletableFuture::isDone);
    assertThat(List.of(reader, thrower)).noneMatch(CompletableFuture::isDone);
    gate.complete(true);

    assertThat(writers.get(99).join()).isEqualTo(100);
    assertThat(reader.join()).isEqualTo(100);
    assertThat(failureOf(thrower)).isInstanceOf(ArithmeticException.class);
    assertThat(flushes).hasValueBetween(1, 2);
  }

  @Test
  void callbacksRunOnTheExecutor() throws Exception {
    gate = new CompletableFuture<>();
    CompletableFuture<Thread> calledOn = add(worker).thenApply(sum -> Thread.currentThread());
    Thread workersThread = worker.submit(Thread::currentThread).get();
    gate.complete(true);

    assertThat(calledOn.join()).isSameAs(workersThread);
  }

  @Test
  void aCallbackThatBlocksDoesNotHoldUpTheLog() {
    gate = new CompletableFuture<>();
    CompletableFuture<Void> entered = new CompletableFuture<>();
    CompletableFuture<Void> resumed = new CompletableFuture<>();
    CompletableFuture<Void> callback =
        add(INLINE)
            .thenRun(
                () -> {
                  entered.complete(null);
                  resumed.join();
                });
    gate.complete(true);
    entered.join();

    bank.add(1, 1);
    resumed.complete(null);
    callback.join();
    assertThat(bank.get(1)).isEqualTo(2);
  }

  @Test
  void aCommitIsReportedEvenIfItsExecutorHasShutDownSince() throws Exception {
    gate = new CompletableFuture<>();
    CompletableFuture<Long> call = add(worker);
    worker.submit(worker::shutdown).get();
    gate.complete(true);

    assertThat(call.join()).isEqualTo(1);
  }

  @Test
  void aFailedFlushFailsEveryFuture() {
    gate = new CompletableFuture<>();
    List<Runnable> kept = new ArrayList<>();
    List<CompletableFuture<Long>> calls = new ArrayList<>(List.of(add(INLINE), add(INLINE)));
    calls.add(bank.store.callAsync(bank.rows(1), INLINE, txn -> bank.get(txn, 1) / 0));
    calls.add(add(kept::add));
    calls.add(add(worker));
    gate.complete(false);
    failureOf(calls.get(0));
    kept.get(0).run();
    calls.add(add(worker));

    assertThat(calls)
        .map(AsyncCallsTest::failureOf)
        .allMatch(StoreFailedException.class::isInstance);
  }

  @Test
  void aCrowdedLogHoldsTheExecutorBack() {
    Column blob = bank.accounts.addColumn("blob", Type.BYTES);
    gate = new CompletableFuture<>();
    AtomicInteger started = new AtomicInteger();
    Actor<List<CompletableFuture<Integer>>> caller =
        actors.call(
            "executor",
            () ->
                IntStream.range(0, 40)
                    .mapToObj(
                        call ->
                            bank.store.callAsync(
                                bank.rows(1),
                                INLINE,
                                txn -> {
                                  txn.upsert(bank.accounts, 1).set(blob, filled(call));
                                  return started.incrementAndGet();
                                }))
                    .toList());

    caller.parkedOn(Latch.class);
    // A group holds six. One is being written, a checkpoint may have ended the next, and one is
    // open.
    assertThat(started).hasValueLessThanOrEqualTo(3 * 6);
    gate.complete(true);
    assertThat(caller.join().get(39).join()).isEqualTo(40);
  }

  /** Nothing but these calls can evict, and they write four times the budget. */
  @Test
  void theBufferPoolIsKeptWithinItsBudget() {
    Column blob = bank.accounts.addColumn("blob", Type.BYTES);
    List<CompletableFuture<Object>> calls = new ArrayList<>();
    for (int call = 0; call < 100; call++) {
      List<Long> ids = LongStream.range(0, 200).map(i -> i + 200L * calls.size()).boxed().toList();
      calls.add(
          bank.store.callAsync(
              Rows.create().writeAll(bank.accounts, ids),
              INLINE,
              txn -> {
                ids.forEach(id -> txn.insert(bank.accounts, id).set(blob, new byte[160]));
                return null;
              }));
    }
    calls.add(bank.store.callAsync(Rows.create(), INLINE, txn -> null));
    calls.forEach(CompletableFuture::join);

    StoreStats stats = bank.store.stats();
    assertThat(stats.cacheEvictions()).isPositive();
    assertThat(stats.cacheBytes()).isLessThanOrEqualTo(stats.cacheBudgetBytes());
  }

  private static byte[] filled(int first) {
    byte[] bytes = new byte[200_000];
    bytes[0] = (byte) first;
    return bytes;
  }

  private CompletableFuture<Long> add(Executor executor) {
    return bank.store.callAsync(
        bank.rows(1),
        executor,
        txn -> {
          bank.add(txn, 1, 1);
          return bank.get(txn, 1);
        });
  }
}
