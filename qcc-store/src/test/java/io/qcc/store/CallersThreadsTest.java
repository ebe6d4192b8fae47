package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.testing.Actors;
import io.qcc.testing.CommonPool;
import io.qcc.testing.Scenario;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The store on whatever threads its callers have. */
class CallersThreadsTest {
  @TempDir Path folder;

  @Test
  void noWaitRunsAnotherTaskOfTheCallersPool() throws Exception {
    Scenario.run(CommonPool.FLAGS, CallersThreadsTest.class, "waitInThePool");
  }

  static void waitInThePool() throws Exception {
    Bank bank = Bank.on(slowDisk(), 1 << 20);
    OrderedLog log = bank.store.ordered(1);
    Map<String, Actors.Work> waits = new LinkedHashMap<>();
    waits.put("a commit", () -> bank.add(1, 1));
    waits.put("a checkpoint", bank.store::checkpoint);
    waits.put("a change", () -> bank.store.execute("update accounts set balance = 5").close());
    waits.put("a definition", () -> bank.store.execute("create table t (a int)").close());
    waits.put(
        "closing the log",
        () -> {
          log.execute(0, bank.rows(1), txn -> bank.add(txn, 1, 1));
          log.close();
        });
    waits.put("closing", bank::close);
    for (Map.Entry<String, Actors.Work> wait : waits.entrySet()) {
      assertThat(CommonPool.runsOtherTasksDuring(wait.getValue())).as(wait.getKey()).isFalse();
    }
  }

  @Test
  void aCheckpointInsideAnotherIsRefused() throws IOException {
    SimulatedDisk files = new SimulatedDisk();
    AtomicReference<Store> toReenter = new AtomicReference<>();
    List<Throwable> refusals = new ArrayList<>();
    HookedDisk reentering =
        new HookedDisk(files) {
          @Override
          public void rename(String from, String to) throws IOException {
            Store store = to.equals("qcc.checkpoint") ? toReenter.getAndSet(null) : null;
            if (store != null) {
              refusals.add(catchThrowable(store::checkpoint));
            }
            super.rename(from, to);
          }
        };
    try (Bank bank = Bank.on(reentering, 1 << 20)) {
      bank.add(1, 10);
      toReenter.set(bank.store);
      bank.store.checkpoint();
    }
    assertThat(refusals).singleElement().asString().contains("inside another");
    try (Bank bank = Bank.on(files, 1 << 20)) {
      assertThat(bank.get(1)).isEqualTo(10);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"pool", "fork-join", "virtual"})
  void tasksThatStartTasksCommitCheckpointAndDefine(String kind) throws Exception {
    ExecutorService threads = executor(kind);
    try (Bank bank = new Bank(Store.open(folder))) {
      CompletableFuture.supplyAsync(
              () ->
                  IntStream.range(0, 1_000)
                      .mapToObj(i -> CompletableFuture.runAsync(() -> step(bank, i), threads))
                      .toArray(CompletableFuture[]::new),
              threads)
          .thenCompose(CompletableFuture::allOf)
          .get();
    } finally {
      threads.shutdown();
    }
    try (Store store = Store.open(folder)) {
      assertThat(store.execute("select sum(balance) from accounts").toList())
          .hasToString("[[1000]]");
      assertThat(store.tables()).hasSize(1 + 10);
    }
  }

  /** A committer may be the one that writes and flushes the log. */
  @ParameterizedTest
  @ValueSource(strings = {"pool", "fork-join", "virtual"})
  void interruptsAtAnyMomentOfACommitHarmNoFile(String kind) throws Exception {
    Set<Thread> committers = ConcurrentHashMap.newKeySet();
    ExecutorService threads = executor(kind);
    try (Bank bank = new Bank(Store.open(folder))) {
      Runnable commits =
          () -> {
            committers.add(Thread.currentThread());
            IntStream.range(0, 100).forEach(i -> bank.add(i % 7, 1));
          };
      CompletableFuture<Void> done =
          CompletableFuture.allOf(
              CompletableFuture.runAsync(commits, threads),
              CompletableFuture.runAsync(commits, threads));
      while (!done.isDone()) {
        committers.forEach(Thread::interrupt);
        LockSupport.parkNanos(50_000);
      }
      done.get();
    } finally {
      threads.shutdown();
    }
    try (Store store = Store.open(folder)) {
      assertThat(store.execute("select sum(balance) from accounts").toList())
          .hasToString("[[200]]");
    }
  }

  private static void step(Bank bank, int number) {
    bank.add(number % 7, 1);
    if (number % 100 == 0) {
      bank.store.execute("create table t" + number + " (a int)").close();
    } else if (number % 50 == 0) {
      bank.store.checkpoint();
    }
  }

  private static ExecutorService executor(String kind) throws ReflectiveOperationException {
    if (!kind.equals("virtual")) {
      return kind.equals("pool") ? Executors.newFixedThreadPool(8) : new ForkJoinPool(8);
    }
    Assumptions.assumeTrue(Runtime.version().feature() >= 21, "The JDK has no virtual threads");
    return (ExecutorService)
        Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
  }

  /** So that each wait for it is a real one. */
  private static HookedDisk slowDisk() {
    return new HookedDisk(new SimulatedDisk()) {
      @Override
      void onFileFlushed() {
        LockSupport.parkNanos(20_000_000);
      }
    };
  }
}
