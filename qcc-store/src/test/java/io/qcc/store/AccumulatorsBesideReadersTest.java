package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.core.ReadSet;
import io.qcc.store.core.ReadView;
import io.qcc.store.core.UndoLog;
import io.qcc.store.failure.MissingRowException;
import io.qcc.store.sync.CommitLatches;
import io.qcc.store.table.RowKey;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Accumulators beside those who read with no key: short queries, and runs ahead of the turn. */
class AccumulatorsBesideReadersTest {
  private static final String TOTAL = "select sum(balance) from accounts where id in (1, 2, 3)";

  @RegisterExtension final Actors actors = new Actors();
  private final Bank bank = new Bank(Store.inMemory());
  private final Store store = bank.store;

  /** For each run of the body under test, whether it was ahead of its turn. */
  private final List<Boolean> runs = new CopyOnWriteArrayList<>();

  @BeforeEach
  void fill() {
    store.execute("insert into accounts values (1, 10), (2, 20), (3, 30)");
  }

  @AfterEach
  void close() {
    bank.close();
  }

  @Test
  void aShortQueryGetsTheUndoRecordOfASum() {
    ReadSet balances = ReadSet.EMPTY.with(bank.accounts.handle.state(), new int[] {1});
    try (ReadView view = store.database.readViews.newest(balances)) {
      move(bank, 1, 2);

      UndoLog.Undo first = view.after(view.start());
      assertThat(first.oldRow[1]).isEqualTo(10L);
      assertThat(view.after(first).oldRow[1]).isEqualTo(20L);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aShortQuerySeesOnlyWholeCommits(boolean durable) throws IOException {
    AtomicBoolean ended = new AtomicBoolean();
    try (Bank busy = durable ? Bank.on(new SimulatedDisk(), 1 << 20) : new Bank(Store.inMemory())) {
      busy.store.execute("insert into accounts values (1, 10), (2, 20), (3, 30)");
      actors.runAll(
          3,
          thread -> {
            while (thread > 0 && !ended.get()) {
              move(busy, thread, thread + 1);
            }
            try {
              for (int i = 0; thread == 0 && i < 1000; i++) {
                assertThat(busy.store.execute(TOTAL).toList()).hasToString("[[60]]");
              }
            } finally {
              ended.set(true);
            }
          });
    }
  }

  @Test
  void aRunAheadIsKeptThoughTheRowItAddsToHasChanged() {
    Actor<Void> adder =
        store.call(
            bank.rows(2),
            txn -> {
              Actor<Void> waiting = addAhead();
              bank.add(txn, 2, 100);
              return waiting;
            });
    adder.join();

    assertThat(runs).containsExactly(true);
    assertThat(bank.get(2)).isEqualTo(121);
  }

  @Test
  void itFindsARowThatWasInsertedMeanwhile() {
    store.execute("delete from accounts where id = 2");

    store
        .call(
            bank.rows(2),
            txn -> {
              Actor<Void> waiting = addAhead();
              bank.add(txn, 2, 100);
              return waiting;
            })
        .join();

    assertThat(runs).containsExactly(true);
    assertThat(bank.get(2)).isEqualTo(101);
  }

  @Test
  void itRunsAgainIfTheRowWasDeletedMeanwhile() {
    Actor<Void> adder =
        store.call(
            bank.rows(2),
            txn -> {
              Actor<Void> waiting = addAhead();
              txn.get(bank.accounts, 2).delete();
              return waiting;
            });

    assertThat(adder.failure()).isInstanceOf(MissingRowException.class);
    assertThat(runs).containsExactly(true, false);
  }

  /** The holder of the latches stands for an accumulator that has applied half of its commit. */
  @Test
  void aRunAheadDoesNotStartInTheMiddleOfAnAccumulatorsCommit() {
    move(bank, 1, 2);
    Runnable halfway =
        () -> {
          Actor<Void> reader = actors.run("reader", this::readAhead);
          Eventually.until("it waits or runs", () -> isBlocked(reader) || !runs.isEmpty());
          assertThat(runs).isEmpty();
        };

    store.run(
        Rows.create().accumulate(bank.accounts, 1),
        txn -> store.database.latches.holding(CommitLatches.ALL, halfway));

    Eventually.until("it has run", () -> !runs.isEmpty());
  }

  /** The holder of the latch stands for a commit that is taking the same value. */
  @Test
  void aSumInAUniqueColumnWaitsForTheLatchOfItsValue() {
    store.execute("alter table accounts add unique (balance)");
    long latch = CommitLatches.of(bank.accounts.handle.id, new RowKey(21L).hash);
    move(bank, 3, 1); // This loads the classes, at which a thread may block too.

    store.database.latches.holding(
        latch,
        () -> {
          Actor<Void> adder = actors.run("adder", () -> move(bank, 1, 2));
          Eventually.until("it waits or ends", () -> isBlocked(adder) || adder.isDone());
          assertThat(adder.isDone()).isFalse();
        });

    Eventually.until("it has committed", () -> bank.get(2) == 21);
  }

  @Test
  void aTransactionThatUsesNeitherSumsNorUniqueValuesTakesNoLatch() {
    Runnable others =
        () -> {
          bank.add(2, 1);
          store.execute("update accounts set balance = balance + 1");
          try (OrderedLog log = store.ordered(1)) {
            log.execute(0, bank.rows(2), txn -> bank.add(txn, 2, 1));
          }
          store.call(bank.rows(1), txn -> actors.run("reader", this::readAhead).parked()).join();
        };

    store.database.latches.holding(
        CommitLatches.ALL, () -> actors.run("others", others::run).join());

    assertThat(bank.get(2)).isEqualTo(23);
    assertThat(runs).startsWith(true);
  }

  private static boolean isBlocked(Actor<?> actor) {
    return actor.thread().getState() == Thread.State.BLOCKED;
  }

  private void readAhead() {
    store.runOpportunistically(Rows.reading(bank.accounts, 1), txn -> runs.add(txn.isTentative()));
  }

  /** Starts to add 1 to account 2, and returns when that has run ahead of its turn. */
  private Actor<Void> addAhead() {
    Body<RuntimeException> body =
        txn -> {
          runs.add(txn.isTentative());
          txn.accumulate(bank.accounts, 2, bank.balance, 1);
        };
    Rows rows = Rows.create().accumulate(bank.accounts, 2);
    Actor<Void> adder = actors.run("adder", () -> store.runOpportunistically(rows, body));
    Eventually.until("it has run ahead", () -> !runs.isEmpty());
    return adder.parked();
  }

  private static void move(Bank bank, long from, long to) {
    bank.store.run(
        Rows.create().accumulate(bank.accounts, from).accumulate(bank.accounts, to),
        txn -> {
          txn.accumulate(bank.accounts, from, bank.balance, -1);
          txn.accumulate(bank.accounts, to, bank.balance, 1);
        });
  }
}
