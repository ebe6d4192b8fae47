package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.testing.Actors;
import io.qcc.testing.Brink;
import io.qcc.testing.Scenario;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The stack overflows at one call of an operation after another, on a thread that lives on. Each
 * time the store must show whole commits or have failed, hold nobody up, and reopen whole.
 */
class StackOverflowTest {
  private static final Object[] IDS = {0L, 1L, 5_000L, 77_777L};

  /** All overflows inside one probe for headroom are alike, so few of them are tried. */
  private static final int FRAMES_WITHIN_A_PROBE = 32;

  @ParameterizedTest
  @ValueSource(strings = {"durable", "in memory"})
  void interpreted(String kind) throws Exception {
    Scenario.run(List.of("-Xint"), StackOverflowTest.class, "sweepAll", kind, "2");
  }

  /**
   * A handler that has never run is not compiled, so its frames are larger than the code before it.
   */
  @Test
  @Tag("slow")
  void compiled() throws Exception {
    Scenario.run(List.of("-Xbatch"), StackOverflowTest.class, "sweepAll", "durable", "1000");
  }

  static void sweepAll(String kind, String warmUps) throws Exception {
    for (Operation operation : Operation.values()) {
      try (Sweep sweep = new Sweep(operation, kind.equals("durable"))) {
        for (int i = 0; i < Integer.parseInt(warmUps); i++) {
          sweep.runAtEase();
        }
        assertThat(Brink.sweep(sweep)).as("the overflows of %s", operation).isGreaterThan(5);
      }
    }
  }

  @Test
  void aCloseOfASnapshotCanBeRepeated() throws Exception {
    Scenario.run(List.of("-Xint"), StackOverflowTest.class, "sweepClosing");
  }

  static void sweepClosing() throws Exception {
    try (Brink brink = new Brink();
        Bank bank = new Bank(Store.inMemory())) {

      Brink.Attempt attempt =
          frames -> {
            Snapshot snapshot = bank.store.snapshot();
            Throwable thrown = brink.run(frames, snapshot::close);
            snapshot.close();
            assertThat(bank.store.database.pager.openPins())
                .as("the pins after %d frames", frames)
                .isZero();
            return thrown == null;
          };
      assertThat(attempt.succeedsWith(1000)).isTrue();
      assertThat(Brink.sweep(attempt)).isGreaterThan(5);
    }
  }

  private static boolean isFromAProbe(Throwable thrown) {
    Throwable root = thrown;
    while (root != null && root.getCause() != null) {
      root = root.getCause();
    }
    return root != null && root.getStackTrace()[0].getClassName().equals(Headroom.class.getName());
  }

  private static void addToAll(Bank bank, Workspace txn) {
    for (Object id : IDS) {
      bank.add(txn, (Long) id, 1);
    }
  }

  private static void accumulateAll(Bank bank) {
    Rows rows = Rows.create();
    for (Object id : IDS) {
      rows.accumulate(bank.accounts, id);
    }
    bank.store.run(
        rows,
        txn -> {
          for (Object id : IDS) {
            txn.accumulate(bank.accounts, id, bank.balance, 1);
          }
        });
  }

  private static void toggleRows(Bank bank, Workspace txn) {
    addToAll(bank, txn);
    for (long id : new long[] {-1, -2}) {
      txn.find(bank.accounts, id).ifPresentOrElse(Row::delete, () -> txn.insert(bank.accounts, id));
    }
  }

  private enum Operation {
    RUN(1, bank -> bank.store.run(bank.rows(IDS), txn -> addToAll(bank, txn))),
    OPPORTUNISTIC(
        1, bank -> bank.store.runOpportunistically(bank.rows(IDS), txn -> addToAll(bank, txn))),
    ACCUMULATE(1, StackOverflowTest::accumulateAll),
    WHOLE_TABLE(
        1,
        bank -> bank.store.run(Rows.create().whole(bank.accounts), txn -> toggleRows(bank, txn))),
    UPDATE(1, bank -> bank.store.execute("update accounts set balance = balance + 1").close()),
    SNAPSHOT(0, bank -> bank.get(1)),
    CHECKPOINT(0, bank -> bank.store.checkpoint()),
    CREATE_AND_DROP(
        0,
        bank -> {
          bank.store.execute("create table if not exists other (id int)").close();
          bank.store.dropTable("other");
        });

    /** What it adds to every balance. */
    private final int amount;

    private final Consumer<Bank> work;

    Operation(int amount, Consumer<Bank> work) {
      this.amount = amount;
      this.work = work;
    }
  }

  private static final class Sweep implements Brink.Attempt, AutoCloseable {
    private final Operation operation;
    private final SimulatedDisk disk;
    private final Brink brink = new Brink();
    private Bank bank;
    private long balance;
    private int nextFrames;

    Sweep(Operation operation, boolean durable) throws IOException {
      this.operation = operation;
      this.disk = durable ? new SimulatedDisk() : null;
      open();
      commit();
    }

    /** Also links the classes, which could not be initialized again after an overflow. */
    void runAtEase() {
      brink.runAtEase(() -> operation.work.accept(bank));
      balance += operation.amount;
      assertThat(theOneBalance()).isEqualTo(balance);
    }

    @Override
    public boolean succeedsWith(int frames) throws IOException {
      if (frames < nextFrames) {
        return false;
      }
      Throwable thrown = brink.run(frames, () -> operation.work.accept(bank));
      nextFrames = frames + (isFromAProbe(thrown) ? FRAMES_WITHIN_A_PROBE : 1);
      long least = balance + (thrown == null ? operation.amount : 0);
      long most = balance + operation.amount;
      try {
        // From another thread first, which a guard, a lock or a key that has leaked would hold up.
        balance = new Actors().call("reader", this::theOneBalance).join();
      } catch (AssertionError e) {
        assertThat(e).hasCauseInstanceOf(StoreFailedException.class);
      }
      if (!bank.store.database.health.isGood()) {
        assertThat(thrown).as("what %s threw with %d frames", operation, frames).isNotNull();
        assertThat(isFromAProbe(thrown)).as("a probe has failed the store").isFalse();
        new Actors().run("closer", bank::close).join();
        open();
        if (disk == null) {
          balance = 0;
          commit();
          return false;
        }
        balance = theOneBalance();
      }
      assertThat(balance).as("%s with %d frames", operation, frames).isBetween(least, most);
      new Actors().run("writer", this::commit).join();
      brink.runAtEase(() -> assertThat(theOneBalance()).isEqualTo(balance));
      brink.runAtEase(this::commit);
      return thrown == null;
    }

    @Override
    public void close() throws IOException {
      brink.close();
      if (disk != null) {
        try (Bank replayed = Bank.on(disk.copy(), 1 << 20)) {
          assertThat(Bank.digest(replayed.store)).isEqualTo(Bank.digest(bank.store));
        }
      }
      bank.close();
    }

    private void open() throws IOException {
      bank = disk == null ? new Bank(Store.inMemory()) : Bank.on(disk, 1 << 20);
    }

    private void commit() {
      Operation.RUN.work.accept(bank);
      balance++;
    }

    private long theOneBalance() {
      try (Snapshot snapshot = bank.store.snapshot()) {
        List<Long> all =
            Stream.of(IDS).map(id -> bank.get(snapshot, (Long) id)).distinct().toList();
        assertThat(all).hasSize(1);
        assertThat(snapshot.rowCount(bank.accounts)).isIn(4L, 6L);
        return all.get(0);
      }
    }
  }
}
