package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.StoreStats.Health;
import io.qcc.store.disk.Disk;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class StatsTest {
  private static final long MEBIBYTE = 1 << 20;

  @RegisterExtension final Actors actors = new Actors();

  @Test
  void everyWayOfRunningCountsOnceAsACommitOrARollback() throws Exception {
    try (Bank bank = new Bank(Store.inMemory())) {
      Store store = bank.store;
      Body<RuntimeException> good = txn -> bank.add(txn, 1, 1);
      Body<RuntimeException> bad = txn -> txn.insert(bank.accounts, 1);
      Rows rows = bank.rows(1);

      assertCounts(store, 1, 0, () -> store.run(rows, good));
      assertCounts(store, 1, 0, () -> store.run(rows, txn -> bank.get(txn, 1)));
      assertCounts(store, 1, 0, () -> store.tryRun(rows, Duration.ofDays(1), good));
      assertCounts(store, 1, 0, () -> store.runOpportunistically(rows, good));
      assertCounts(store, 1, 0, () -> store.execute("update accounts set balance = 0"));
      assertCounts(store, 0, 0, () -> store.execute("select * from accounts").toList());
      assertRollsBack(store, () -> store.run(rows, bad));
      assertRollsBack(store, () -> store.tryRun(rows, Duration.ofDays(1), bad));
      assertRollsBack(store, () -> store.runOpportunistically(rows, bad));
      assertRollsBack(store, () -> store.execute("insert into accounts values (1, 0)"));
      try (OrderedLog log = store.ordered(2)) {
        assertCounts(store, 1, 0, () -> log.submit(0, rows, good).get());
        assertCounts(store, 0, 1, () -> log.submit(1, rows, bad).exceptionally(e -> false).get());
      }
    }
  }

  @Test
  void noCommitOfManyThreadsIsLost() {
    try (Bank bank = new Bank(Store.inMemory())) {
      long before = bank.store.stats().commits();
      actors.runAll(40, id -> LongStream.range(0, 100).forEach(amount -> bank.add(id, amount)));

      assertThat(bank.store.stats().commits() - before).isEqualTo(4000);
    }
  }

  @Test
  void waitsAndTimeOutsAreCounted() throws Exception {
    try (Bank bank = new Bank(Store.inMemory())) {
      CountDownLatch release = new CountDownLatch(1);
      actors.run("holder", () -> bank.store.run(bank.rows(1), txn -> release.await())).parked();
      Actor<?> waiter = actors.run("waiter", () -> bank.add(1, 1)).parked();
      assertThat(bank.store.tryRun(bank.rows(1), Duration.ofMillis(1), txn -> {})).isFalse();
      release.countDown();
      waiter.join();

      StoreStats stats = bank.store.stats();
      assertThat(stats.waits()).isEqualTo(2);
      assertThat(stats.scheduler().timeouts()).isOne();
      assertThat(stats.rollbacks()).isZero();
    }
  }

  @Test
  void aStoreInMemoryHasNoFilesAndNoCache() {
    Store store = Store.inMemory();
    new Bank(store).add(1, 1);

    assertThat(store.stats().toString().lines())
        .containsExactly(
            "health       GOOD",
            "commits      2; 0 rollbacks, 0 waits",
            "flushes      0",
            "checkpoints  0",
            "pauses       0",
            "files        0 bytes; 0 logged since the last checkpoint",
            "cache        0 of 0 bytes; 0 misses, 0 evictions",
            "snapshots    0 open");
    assertThat(store.stats().flushes().percentile(99)).isZero();
    assertThatThrownBy(() -> store.stats().flushes().percentile(Double.NaN))
        .isInstanceOf(InvalidRequestException.class);
    store.close();
    assertThat(store.stats().health()).isEqualTo(Health.CLOSED);
    assertThat(store.stats().commits()).isEqualTo(2);
  }

  @Test
  void theSizesAreThoseOfTheFiles(@TempDir Path folder) throws IOException {
    for (int opening = 0; opening < 2; opening++) {
      Bank bank = new Bank(Store.open(folder));
      try (bank) {
        assertThat(bank.store.stats().fileBytes()).isEqualTo(sizeOf(folder));
        StoreStats before = bank.store.stats();
        LongStream.range(0, 3).forEach(id -> bank.add(id, 1));
        StoreStats logged = bank.store.stats();
        assertThat(logged.flushes().count() - before.flushes().count()).isEqualTo(3);
        assertThat(logged.flushes().total()).isGreaterThanOrEqualTo(logged.flushes().longest());
        assertThat(logged.logBytes()).isPositive();
        assertThat(logged.fileBytes()).isEqualTo(sizeOf(folder));

        bank.store.checkpoint();
        StoreStats emptied = bank.store.stats();
        assertThat(emptied.checkpoints().count()).isEqualTo(logged.checkpoints().count() + 1);
        assertThat(emptied.pauses().count()).isGreaterThan(logged.pauses().count());
        assertThat(emptied.logBytes()).isZero();
        assertThat(emptied.fileBytes()).isEqualTo(sizeOf(folder));
        bank.store.dropTable("accounts");
      }
      assertThat(bank.store.stats().fileBytes()).isEqualTo(sizeOf(folder));
    }
  }

  @Test
  void theCacheShowsItsEvictionsAndMisses() throws IOException {
    try (Bank bank = Bank.on(new SimulatedDisk(), MEBIBYTE)) {
      for (long first = 0; first < 200_000; first += 10_000) {
        long[] ids = LongStream.range(first, first + 10_000).toArray();
        bank.store.run(
            bank.rows(LongStream.of(ids).boxed().toArray()),
            txn -> LongStream.of(ids).forEach(id -> bank.add(txn, id, id * id * 104_729)));
      }
      bank.add(199_999, 1);
      StoreStats filled = bank.store.stats();
      assertThat(filled.cacheBudgetBytes()).isEqualTo(MEBIBYTE);
      assertThat(filled.cacheBytes()).isBetween(MEBIBYTE / 4, 2 * MEBIBYTE);
      assertThat(filled.cacheEvictions()).isPositive();

      bank.store.execute("select max(balance % 7) from accounts").toList();
      assertThat(bank.store.stats().cacheMisses()).isGreaterThan(filled.cacheMisses());
    }
  }

  @Test
  void theOldestSnapshotIsTheOldestThatAUserKeeps() {
    try (Bank bank = new Bank(Store.inMemory())) {
      Store store = bank.store;
      bank.add(1, 1);
      Snapshot first = store.snapshot();
      String sums = "select id, sum(balance) as total from accounts group by id";
      store.execute("create materialized view sums as " + sums);
      store.execute(sums).toList();
      long betweenNanos = System.nanoTime();
      Snapshot second = store.snapshot();
      Result unread = store.execute("select * from accounts");
      assertThat(store.database.pager.openPins()).as("the view's too").isEqualTo(4);

      Duration sinceFirst = Duration.ofNanos(System.nanoTime() - betweenNanos);
      assertThat(store.stats().oldestSnapshot()).isGreaterThan(sinceFirst);
      assertThat(store.stats().openSnapshots()).isEqualTo(3);
      first.close();
      assertThat(store.stats().oldestSnapshot())
          .isPositive()
          .isLessThan(Duration.ofNanos(System.nanoTime() - betweenNanos));
      unread.close();
      second.close();
      assertThat(store.stats().oldestSnapshot()).isZero();
      assertThat(store.stats().openSnapshots()).isZero();
    }
  }

  @Test
  void aFailedStoreSaysWhyEvenOnceItIsClosed() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    Bank bank = Bank.on(disk, MEBIBYTE);
    assertThat(bank.store.stats().failure()).isEmpty();
    disk.failAt(0, true);
    assertThatThrownBy(() -> bank.add(1, 1)).isInstanceOf(StoreFailedException.class);

    for (int closings = 0; closings < 2; closings++) {
      StoreStats stats = bank.store.stats();
      assertThat(stats.health()).isEqualTo(Health.FAILED);
      assertThat(stats.failure().orElseThrow()).hasMessage(SimulatedDisk.FAILURE);
      assertThat(stats.toString()).contains("FAILED", SimulatedDisk.FAILURE);
      assertThat(stats.flushes().running()).isZero();
      assertThat(bank.store.dump().lines()).isEmpty();
      bank.close();
    }
  }

  @Test
  void aStoreThatCannotWriteIsReadOnly() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    Bank.on(disk, MEBIBYTE).close();
    Disk readOnly =
        new HookedDisk(disk) {
          @Override
          public boolean isWritable() {
            return false;
          }
        };
    try (Bank bank = Bank.on(readOnly, MEBIBYTE)) {
      assertThat(bank.store.stats().health()).isEqualTo(Health.READ_ONLY);
      assertThat(bank.store.stats().fileBytes()).isPositive();
    }
  }

  /** The simulated disk hangs with its own lock held, so any call to it would hang too. */
  @Test
  void theyAnswerWhileTheDiskHangsUnderACommitACheckpointAndClosing() throws IOException {
    AtomicBoolean hangs = new AtomicBoolean();
    Semaphore resumed = new Semaphore(0);
    SimulatedDisk disk =
        new SimulatedDisk()
            .observe(() -> resumed.acquireUninterruptibly(hangs.getAndSet(false) ? 1 : 0));
    Bank bank = Bank.on(disk, MEBIBYTE);
    Store store = bank.store;
    hangs.set(true);
    actors.run("committer", () -> bank.add(1, 1));
    Eventually.until("the disk hangs", resumed::hasQueuedThreads);
    actors.run("checkpointer", store::checkpoint).parked();
    actors.run("closer", store::close).parked();

    StoreStats stats = store.stats();
    assertThat(stats.health()).isEqualTo(Health.CLOSED);
    assertThat(stats.flushes().running()).isPositive();
    assertThat(stats.checkpoints().running()).isPositive();
    assertThat(stats.toString()).contains("one running for");
    assertThat(store.dump().lines()).isEmpty();
    resumed.release();
  }

  @Test
  void theyAnswerWhileTheCommitsArePaused() {
    try (Bank bank = new Bank(Store.inMemory())) {
      Semaphore resumed = new Semaphore(0);
      Runnable stuckCommit = resumed::acquireUninterruptibly;
      actors.run("committer", () -> bank.store.database.pager.write(stuckCommit)).parked();
      Actor<?> reader = actors.run("reader", () -> bank.store.snapshot().close());

      Eventually.until("the pause shows", () -> !bank.store.stats().pauses().running().isZero());
      assertThat(bank.store.stats().pauses().count()).isZero();
      resumed.release();
      reader.join();
      assertThat(bank.store.stats().pauses().count()).isOne();
      assertThat(bank.store.stats().pauses().running()).isZero();
    }
  }

  private static void assertRollsBack(Store store, Actors.Work work) throws Exception {
    assertCounts(
        store, 0, 1, () -> assertThatThrownBy(work::run).isInstanceOf(DuplicateKeyException.class));
  }

  private static void assertCounts(Store store, long commits, long rollbacks, Actors.Work work)
      throws Exception {
    StoreStats before = store.stats();
    work.run();
    StoreStats after = store.stats();
    assertThat(after.commits() - before.commits()).as("commits").isEqualTo(commits);
    assertThat(after.rollbacks() - before.rollbacks()).as("rollbacks").isEqualTo(rollbacks);
  }

  private static long sizeOf(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.mapToLong(file -> file.toFile().length()).sum();
    }
  }
}
