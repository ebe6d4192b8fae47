package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.schema.Type;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.ReadOnlyFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Closing a store, reading one that cannot be written, and renaming on Windows. */
class FolderTest {
  private static final int ROWS = 300_000;

  @RegisterExtension final Actors actors = new Actors();
  @TempDir Path folder;

  @Test
  void whateverRacesWithClosingIsToldThatTheStoreIsClosed() throws Exception {
    List<Consumer<Bank>> uses =
        List.of(
            bank -> bank.store.checkpoint(),
            bank -> bank.store.checkpoint(),
            bank -> bank.add(1, 1),
            bank -> Bank.digest(bank.store),
            bank -> bank.store.execute("select sum(balance) from accounts").toList(),
            bank -> bank.store.execute("update accounts set balance = 0 where id = 2").close());
    Store.Builder small = Store.builder().memory(1 << 20);
    try (Bank bank = new Bank(small.open(folder))) {
      fill(bank);
    }
    for (int round = 0; round < 15; round++) {
      Bank bank = new Bank(small.open(folder));
      CountDownLatch started = new CountDownLatch(uses.size());
      List<Actor<Throwable>> users =
          uses.stream()
              .map(use -> actors.call("user", () -> repeatUntilRefused(bank, use, started)))
              .toList();
      started.await();
      bank.close();
      for (Actor<Throwable> user : users) {
        assertThat(user.join())
            .isInstanceOf(IllegalStateException.class)
            .hasMessageContaining("closed");
      }
    }
    assertThat(Store.check(folder)).isPositive();
  }

  @Test
  void aResultThatOutlivesItsStoreSaysSo() throws IOException {
    Result rows;
    try (Bank bank = new Bank(Store.builder().memory(1 << 20).open(folder))) {
      fill(bank);
      rows = bank.store.execute("select * from accounts");
    }
    assertThatIllegalStateException().isThrownBy(rows::toList).withMessage("The store is closed");
  }

  @ParameterizedTest(name = "with a lock file: {0}")
  @ValueSource(booleans = {true, false})
  void aFolderThatCannotBeWrittenIsCheckedAndQueried(boolean hasLock) throws Exception {
    Path copy = Files.createDirectory(folder.resolve("copy"));
    try (Bank bank = new Bank(Store.open(folder.resolve("live")))) {
      fill(bank);
      bank.store.checkpoint();
      MemoryTest.Scenarios.addToAll(bank, ROWS, id -> 1); // in the log alone, and beyond the budget
      try (Stream<Path> files = Files.list(folder.resolve("live"))) {
        for (Path file : files.filter(file -> !file.endsWith("qcc.lock")).toList()) {
          Files.copy(file, copy.resolve(file.getFileName()));
        }
      }
      if (hasLock) {
        Files.createFile(copy.resolve("qcc.lock"));
      }
      ProcessBuilder reader =
          ChildJvm.command(List.of(), Reader.class, "" + copy, "" + folder.resolve("backup"));
      assertThat(ReadOnlyFolder.runOn(copy, reader).cleanOutput())
          .isEqualTo(Bank.digest(bank.store));
    }
  }

  @Test
  void readersInSeveralProcessesShareAStoreAndKeepWritersOut() throws Exception {
    try (Bank bank = new Bank(Store.open(folder))) {
      bank.add(1, 7);
      assertThatThrownBy(() -> Store.builder().openReadOnly(folder))
          .hasMessageContaining("in use: this process");
    }
    try (Bank bank = new Bank(Store.builder().openReadOnly(folder))) {
      assertThat(ChildJvm.run(List.of(), SecondReader.class, "" + folder).cleanOutput())
          .isEqualTo(Bank.digest(bank.store));
      assertThatIllegalStateException()
          .isThrownBy(() -> bank.add(1, 1))
          .withMessageContaining("read-only");
    }
    Store.open(folder).close();
  }

  @Test
  void openingToReadMakesNoStore() {
    assertThatThrownBy(() -> Store.builder().openReadOnly(folder)).hasMessageContaining("no store");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aCheckIsRefusedWhileTheStoreIsOpen() throws Exception {
    try (Store store = Store.open(folder)) {
      assertThatThrownBy(() -> Store.check(folder)).hasMessageContaining("in use");
      assertThat(ChildJvm.run(List.of(), Reader.class, "" + folder).err()).contains("in use");
    }
  }

  /** There the flush of a folder does nothing, and that of a file commits the journal of names. */
  @Test
  void onWindowsARenameIsDurableBeforeAnythingRestsOnIt() throws IOException {
    SimulatedDisk files = new SimulatedDisk();
    HookedDisk windows =
        new HookedDisk(files) {
          @Override
          public void flush() {}

          @Override
          void onFileFlushed() throws IOException {
            files.flush();
          }
        };
    try (Bank bank = Bank.on(windows, 1 << 20)) {
      bank.add(1, 10);
      bank.accounts.addColumn("name", Type.STRING);
      Random random = new Random(1);
      for (int loss = 0; loss < 20; loss++) {
        try (Bank left = Bank.on(files.afterPowerLoss(random), 1 << 20)) {
          assertThat(Bank.digest(left.store)).isEqualTo(Bank.digest(bank.store));
        }
      }
    }
  }

  /** Its pages take more than the least budget, even when they are packed. */
  private static void fill(Bank bank) {
    MemoryTest.Scenarios.addToAll(bank, ROWS, id -> id * 1_000_003 * id);
  }

  private static Throwable repeatUntilRefused(
      Bank bank, Consumer<Bank> use, CountDownLatch started) {
    use.accept(bank);
    started.countDown();
    Throwable refusal = null;
    while (refusal == null) {
      refusal = catchThrowable(() -> use.accept(bank));
    }
    return refusal;
  }

  static final class SecondReader {
    public static void main(String[] args) throws IOException {
      Path folder = Path.of(args[0]);
      assertThatThrownBy(() -> Store.open(folder)).hasMessageContaining("in use: another process");
      try (Store store = Store.builder().openReadOnly(folder)) {
        System.out.println(Bank.digest(store));
      }
    }
  }

  static final class Reader {
    public static void main(String[] args) throws IOException {
      Path folder = Path.of(args[0]);
      assertThat(Store.check(folder)).isPositive();
      assertThatThrownBy(() -> Store.open(folder))
          .isInstanceOf(IOException.class)
          .hasMessageContaining("read-only");
      try (Bank bank = new Bank(Store.builder().memory(1 << 20).openExisting(folder))) {
        List<Runnable> changes =
            List.of(
                () -> bank.add(1, 1),
                () -> bank.store.execute("delete from accounts"),
                () -> bank.store.dropTable("accounts"),
                () -> bank.store.ordered(1));
        for (Runnable change : changes) {
          assertThatIllegalStateException()
              .isThrownBy(change::run)
              .withMessageContaining("read-only");
        }
        long first = bank.store.call(Rows.reading(bank.accounts, 0), txn -> bank.get(txn, 0));
        assertThat(first).isOne();
        bank.store.backUp(Path.of(args[1]));
        System.out.println(Bank.digest(bank.store));
      }
      assertThat(Store.check(Path.of(args[1]))).isPositive();
    }
  }
}
