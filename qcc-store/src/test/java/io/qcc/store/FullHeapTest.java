package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.core.Recovery;
import io.qcc.store.core.Settings;
import io.qcc.store.disk.Folder;
import io.qcc.store.disk.Health;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.testing.Ballast;
import io.qcc.testing.Eventually;
import io.qcc.testing.Scenario;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The application fills the heap for a moment. Nobody may be left waiting, and nothing be lost. */
class FullHeapTest {
  private static final int WIDE_ROWS = 100_000;

  @TempDir Path folder;

  @Test
  void theLogsThreadOutlastsIt() throws Exception {
    Scenario.run(Ballast.FLAGS, FullHeapTest.class, "fillWhileTheLogFlushes", "" + folder);
  }

  static void fillWhileTheLogFlushes(String folder) throws Exception {
    AtomicBoolean holding = new AtomicBoolean();
    AtomicBoolean isHeld = new AtomicBoolean();
    HookedDisk disk =
        new HookedDisk(Folder.lock(Path.of(folder))) {
          @Override
          void onFileFlushed() {
            while (holding.get()) { // with no lock, whose garbage would be room for the thread
              isHeld.set(true);
              LockSupport.parkNanos(1_000_000);
            }
          }
        };
    try (Bank bank =
        new Bank(new Store(Recovery.open(disk, new Settings(1 << 20, 1 << 20, true))))) {
      // On the full heap it first has only to wait for a frame, and then also to write one.
      for (int waitingFrames = 0; waitingFrames < 2; waitingFrames++) {
        isHeld.set(false);
        holding.set(true);
        bank.add(1, 1);
        Eventually.until("the log's thread is held", isHeld::get);
        if (waitingFrames > 0) {
          bank.add(1, 1);
        }
        Ballast.fill();
        holding.set(false);
        Ballast.fillFor(300);
        Ballast.drop();
      }
      bank.add(1, 1);
    }
    try (Bank bank = new Bank(Store.open(Path.of(folder)))) {
      assertThat(bank.get(1)).isEqualTo(4);
    }
  }

  @Test
  void futuresThatAreDueMeanwhileCompleteAfterIt() throws Exception {
    Scenario.run(Ballast.FLAGS, FullHeapTest.class, "fillWhileAnEntryRuns");
  }

  static void fillWhileAnEntryRuns() throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    CountDownLatch filled = new CountDownLatch(1);
    try (Bank bank = new Bank(Store.inMemory())) {
      OrderedLog log = bank.store.ordered(1);
      CompletableFuture<?> running = log.submit(0, bank.rows(1), slowAdd(bank, started, filled));
      CompletableFuture<?> behind = log.submit(1, bank.rows(1), txn -> bank.add(txn, 1, 10));
      started.await();
      Health health = bank.store.database.health;
      assertThat(health.isGood()).isTrue();
      Ballast.fill();
      filled.countDown();
      // The collections of this thread can keep the entry's from running for any length of time.
      while (health.isGood()) {
        Ballast.fill();
      }
      Ballast.fillFor(300);
      Ballast.drop();
      assertFail(running, behind);
      assertThatThrownBy(log::close).isInstanceOf(StoreFailedException.class);
    }
  }

  /** With 1 MB the entry cannot even be copied. With 8 MB it gets as far as the executor. */
  @ParameterizedTest
  @CsvSource({"1", "8"})
  void anEntryThatCannotBeSubmittedFailsTheStoreAndNoneIsSkipped(String freeMegabytes)
      throws Exception {
    Scenario.run(
        Ballast.FLAGS, FullHeapTest.class, "fillWhileSubmitting", "" + folder, freeMegabytes);
  }

  static void fillWhileSubmitting(String folder, String freeMegabytes) throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    CountDownLatch slow = new CountDownLatch(1);
    try (Bank bank = new Bank(Store.open(Path.of(folder)))) {
      Rows wide = bank.rows(LongStream.range(2, WIDE_ROWS).boxed().toArray());
      OrderedLog log = bank.store.ordered(1);
      CompletableFuture<?> running = log.submit(0, bank.rows(1), slowAdd(bank, started, slow));
      CompletableFuture<?> behind = log.submit(1, bank.rows(1), txn -> bank.add(txn, 1, 10));
      started.await();
      Ballast.fillBut(Integer.parseInt(freeMegabytes) << 20);
      Throwable thrown = catchThrowable(() -> log.submit(2, wide, txn -> {}));
      Ballast.drop();
      slow.countDown();
      assertThat(thrown).isInstanceOf(OutOfMemoryError.class);
      assertFail(running, behind);
      assertThatThrownBy(log::close).isInstanceOf(StoreFailedException.class);
    }
    try (Bank bank = new Bank(Store.open(Path.of(folder)));
        OrderedLog log = bank.store.ordered(1)) {
      log.submit(0, bank.rows(1), txn -> bank.add(txn, 1, 1));
      log.submit(1, bank.rows(1), txn -> bank.add(txn, 1, 10)).get();
      assertThat(bank.get(1)).isEqualTo(11);
    }
  }

  @Test
  void anEntryThatIsTooLargeForTheLogFailsTheStore() throws Exception {
    Scenario.run(List.of("-Xmx3g"), FullHeapTest.class, "submitTooMuch", "" + folder);
  }

  /** A store in memory applies it, so to count it as applied would make the two differ. */
  static void submitTooMuch(String folder) throws IOException {
    String text = "x".repeat(1 << 18);
    try (Store store = Store.open(Path.of(folder))) {
      Table notes = store.createTable(Schema.fact("notes").column("text", Type.STRING));
      Rows rows = Rows.create().append(notes);
      Body<RuntimeException> tooMuch =
          txn ->
              LongStream.range(0, 1_030)
                  .forEach(i -> txn.append(notes).set(notes.column("text"), text));
      assertThatThrownBy(() -> store.run(rows, tooMuch)).hasMessageContaining("256 MB");
      OrderedLog log = store.ordered(1);
      assertThat(catchThrowable(log.submit(0, rows, tooMuch)::join).getCause())
          .isInstanceOf(StoreFailedException.class)
          .hasMessageContaining("256 MB");
      assertThatThrownBy(log::close).isInstanceOf(StoreFailedException.class);
    }
    try (Store store = Store.open(Path.of(folder));
        Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.appliedPosition()).isEqualTo(-1);
    }
  }

  private static Body<InterruptedException> slowAdd(
      Bank bank, CountDownLatch started, CountDownLatch mayGoOn) {
    return txn -> {
      started.countDown();
      mayGoOn.await();
      bank.add(txn, 1, 1);
    };
  }

  private static void assertFail(CompletableFuture<?>... futures) {
    for (CompletableFuture<?> future : futures) {
      assertThat(catchThrowable(future::join)).hasCauseInstanceOf(StoreFailedException.class);
    }
  }
}
