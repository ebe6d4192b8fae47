package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.core.Recovery;
import io.qcc.store.core.Settings;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OrderedLogTest {
  private static final int ENTRIES = 3_000;

  @RegisterExtension final Actors actors = new Actors();

  @Test
  void anyNumberOfThreadsAndOfCrashesGivesTheSerialDigest() throws IOException {
    String serial;
    try (Bank bank = new Bank(Store.inMemory())) {
      Table journal = journal(bank.store);
      for (int position = 0; position < ENTRIES; position++) {
        int entry = position;
        catchThrowable(
            () -> bank.store.run(rows(bank, journal, entry), body(bank, journal, entry)));
      }
      serial = Bank.digest(bank.store);
    }
    for (int threads : new int[] {1, 2, 8}) {
      Random random = new Random(threads);
      SimulatedDisk disk = new SimulatedDisk();
      String digest = null;
      for (int attempt = 1; digest == null; attempt++) {
        digest = resume(disk, threads, random.nextInt(4 * attempt));
        disk = disk.afterPowerLoss(random);
      }
      assertThat(digest).as("on %d threads", threads).isEqualTo(serial);
    }
  }

  @Test
  void entriesAboveTheWatermarkAndCancelledOnesAreNotAppliedAgain() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    SimulatedDisk crashed;
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    try (Bank bank = Bank.on(disk, 1 << 20);
        OrderedLog log = bank.store.ordered(2)) {
      log.submit(0, bank.rows(1), txn -> gate.join());
      assertThat(log.submit(1, bank.rows(1), txn -> bank.add(txn, 1, 1)).cancel(false)).isTrue();
      assertThat(log.submit(5, bank.rows(2), txn -> bank.add(txn, 2, 1)).join()).isTrue();
      crashed = disk.copy();
      gate.complete(true);
    }
    for (SimulatedDisk left : List.of(crashed, disk)) {
      try (Bank bank = Bank.on(left, 1 << 20);
          Snapshot snapshot = bank.store.snapshot();
          OrderedLog log = bank.store.ordered(1)) {
        assertThat(snapshot.appliedPosition()).isEqualTo(left == disk ? 5 : -1);
        assertThat(log.submit(1, bank.rows(1), txn -> {}).join()).isEqualTo(left == crashed);
        assertThat(log.submit(5, bank.rows(2), txn -> bank.add(txn, 2, 1)).join()).isFalse();
        assertThat(Arrays.asList(bank.get(1), bank.get(2))).containsExactly(null, 1L);
      }
    }
  }

  @Test
  void aPositionThatIsLeftOutBelowAnAppliedOneCountsAsApplied() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    SimulatedDisk crashed;
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    try (Bank bank = Bank.on(disk, 1 << 20);
        OrderedLog log = bank.store.ordered(2)) {
      log.submit(0, bank.rows(1), txn -> gate.join());
      log.submit(1, bank.rows(2), txn -> bank.add(txn, 2, 1)).join();
      crashed = disk.copy();
      gate.complete(true);
    }
    try (Bank bank = Bank.on(crashed, 1 << 20);
        OrderedLog log = bank.store.ordered(2)) {
      assertThat(log.submit(1, bank.rows(2), txn -> bank.add(txn, 2, 1)).join()).isFalse();
      assertThat(log.appliedPosition()).isEqualTo(1);
      assertThat(bank.get(2)).isOne();
    }
  }

  @Test
  void theAppliedPositionOfARelaxedStoreIsDurable() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Bank bank =
            new Bank(new Store(Recovery.open(disk, new Settings(1 << 20, 1 << 20, true))));
        OrderedLog log = bank.store.ordered(1)) {
      for (int position = 0; position < 3; position++) {
        log.submit(position, bank.rows(1), txn -> bank.add(txn, 1, 1)).join();
        assertThat(log.appliedPosition()).isEqualTo(position);
        try (Bank left = Bank.on(disk.copy(), 1 << 20)) {
          assertThat(left.get(1)).isEqualTo(position + 1);
        }
      }
    }
  }

  @Test
  void aSecondCloseWaitsForTheAcknowledgementsToo() {
    CompletableFuture<Boolean> start = new CompletableFuture<>();
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    try (Bank bank = new Bank(Store.inMemory())) {
      OrderedLog log = bank.store.ordered(1);
      log.submit(0, bank.rows(1), txn -> start.join()).thenRun(gate::join);
      CompletableFuture<Boolean> last = log.submit(1, bank.rows(1), txn -> {});
      start.complete(true);
      Actor<Void> first = actors.run("first", log::close);
      Eventually.until("the first has shut it", log::isClosed);
      Actor<Void> second = actors.run("second", log::close);
      try {
        Eventually.until(
            "the second rests", () -> second.thread().getState() != Thread.State.RUNNABLE);
        assertThat(second.thread().getState()).isEqualTo(Thread.State.WAITING);
      } finally {
        gate.complete(true);
      }
      second.join();
      assertThat(last).isCompletedWithValue(true);
      first.join();
    }
  }

  /** Returns the digest, or null if the power was lost first. */
  private static String resume(SimulatedDisk disk, int threads, int operations) throws IOException {
    try (Bank bank = Bank.on(disk, 1 << 20)) {
      Table journal = journal(bank.store);
      disk.failAt(operations, true);
      try (Snapshot snapshot = bank.store.snapshot();
          OrderedLog log = bank.store.ordered(threads)) {
        for (int position = (int) snapshot.appliedPosition() + 1; position < ENTRIES; position++) {
          log.submit(position, rows(bank, journal, position), body(bank, journal, position));
        }
      }
      return Bank.digest(bank.store);
    } catch (UncheckedIOException powerLost) {
      return null;
    }
  }

  private static Table journal(Store store) {
    return store
        .findTable("journal")
        .orElseGet(() -> store.createTable(Schema.fact("journal").column("note", Type.STRING)));
  }

  private static Rows rows(Bank bank, Table journal, int position) {
    return bank.rows(position % 13, position * position % 17).append(journal);
  }

  /** Its result depends on the order, and so does whether it fails. */
  private static Body<RuntimeException> body(Bank bank, Table journal, int position) {
    return txn -> {
      bank.add(txn, position % 13, 1);
      long seen = bank.get(txn, position % 13);
      bank.add(txn, position * position % 17, 1000 / (seen % 9));
      txn.append(journal).set(journal.column("note"), position + " saw " + seen);
    };
  }

  @Test
  void aScanDoesNotShowWhereRowsLie() {
    try (Store store = Store.inMemory()) {
      Table journal = journal(store);
      Column note = journal.column("note");
      store.execute("insert into journal values ('b'), ('c'), ('a')");
      List<String> notes =
          store.call(
              Rows.create().whole(journal),
              txn -> txn.scan(journal).stream().map(row -> row.getString(note)).toList());
      assertThat(notes).containsExactly("a", "b", "c");
    }
  }

  @ParameterizedTest(name = "wrapped by the body: {0}")
  @ValueSource(booleans = {false, true})
  void aFailureOfTheMachineStopsTheLogAndCountsAsNothing(boolean wrapped) throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Bank bank = Bank.on(disk, 1 << 20);
        OrderedLog log = bank.store.ordered(1)) {
      assertThat(
              catchThrowable(
                  log.submit(
                          0,
                          bank.rows(1),
                          txn -> {
                            Error error = new StackOverflowError();
                            throw wrapped ? new IllegalStateException(error) : error;
                          })
                      ::join))
          .hasCauseInstanceOf(StoreFailedException.class);
      assertThatThrownBy(() -> log.execute(1, bank.rows(1), txn -> {}))
          .isInstanceOf(StoreFailedException.class);
      assertThatThrownBy(log::close).isInstanceOf(StoreFailedException.class);
    }
    try (Bank bank = Bank.on(disk, 1 << 20);
        OrderedLog log = bank.store.ordered(1)) {
      assertThat(log.appliedPosition()).isEqualTo(-1);
    }
  }

  @Test
  void aSlowCallbackHoldsTheSubmitterBack() {
    CompletableFuture<Boolean> attached = new CompletableFuture<>();
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    try (Store store = Store.inMemory();
        OrderedLog log = store.ordered(1)) {
      AtomicInteger ran = new AtomicInteger();
      log.submit(0, Rows.create(), txn -> attached.join()).thenRun(gate::join);
      attached.complete(true);
      Actor<?> submitter =
          actors.run(
              "submitter",
              () ->
                  IntStream.range(1, 70_000)
                      .forEach(i -> log.submit(i, Rows.create(), txn -> ran.incrementAndGet())));
      Eventually.until("the backlog has run", () -> ran.get() >= 1 << 16);
      try {
        submitter.parked();
        assertThat(ran).hasValue(1 << 16);
      } finally {
        gate.complete(true);
        submitter.join();
      }
    }
  }

  @Test
  void anEntryOnADroppedTableFailsAlone() {
    try (Bank bank = new Bank(Store.inMemory());
        OrderedLog log = bank.store.ordered(1)) {
      Rows rows = Rows.create().append(journal(bank.store));
      bank.store.dropTable("journal");
      assertThat(catchThrowable(log.submit(0, rows, txn -> {})::join))
          .hasMessageContaining("dropped");
      bank.add(1, 1);
    }
  }

  @Test
  void aCallbackCannotCloseTheStore() {
    CompletableFuture<Boolean> attached = new CompletableFuture<>();
    try (Bank bank = new Bank(Store.inMemory());
        OrderedLog log = bank.store.ordered(1)) {
      CompletableFuture<Void> closing =
          log.submit(0, Rows.create(), txn -> attached.join()).thenRun(bank::close);
      attached.complete(true);
      assertThat(catchThrowable(closing::join)).hasMessageContaining("wait for itself");
      bank.add(1, 1);
    }
  }
}
