package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.core.ReadView;
import io.qcc.store.failure.MissingRowException;
import io.qcc.store.sync.CommitLatches;
import io.qcc.store.table.LiveTable;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Accumulators beside those who read with no key: short queries, and runs ahead of the turn. */
class AccumulatorsBesideReadersTest {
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
    LiveTable[] tables = {bank.accounts.handle.state()};
    try (ReadView view = store.database.readViews.open(store.database.pager, tables, new int[][] {{1}})) {
      move(1, 2);

      ReadView.Undo first = view.after(view.start());
      assertThat(first.oldRow[1]).isEqualTo(10L);
      assertThat(view.after(first).oldRow[1]).isEqualTo(20L);
    }
  }

  @Test
  void aShortQuerySeesOnlyWholeCommits() {
    AtomicBoolean ended = new AtomicBoolean();
    actors.runAll(
        3,
        thread -> {
          while (thread > 0 && !ended.get()) {
            move(thread, thread + 1);
          }
          try {
            for (int i = 0; thread == 0 && i < 1000; i++) {
              assertThat(store.execute("select sum(balance) from accounts where id in (1, 2, 3)").toList())
                  .hasToString("[[60]]");
            }
          } finally {
            ended.set(true);
          }
        });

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
    move(1, 2);
    Runnable halfway =
        () -> {
          Thread reader = actors.run("reader", this::readAhead).thread();
          Eventually.until("it waits or runs", () -> reader.getState() == Thread.State.BLOCKED || !runs.isEmpty());
          assertThat(runs).isEmpty();
        };

    store.run(
        Rows.create().accumulate(bank.accounts, 1),
        txn -> store.database.latches.holding(CommitLatches.ALL, halfway));

    Eventually.until("it has run", () -> !runs.isEmpty());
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

    store.database.latches.holding(CommitLatches.ALL, () -> actors.run("others", others::run).join());

    assertThat(bank.get(2)).isEqualTo(23);
    assertThat(runs).startsWith(true);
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

  private void move(long from, long to) {
    store.run(
        Rows.create().accumulate(bank.accounts, from).accumulate(bank.accounts, to),
        txn -> {
          txn.accumulate(bank.accounts, from, bank.balance, -1);
          txn.accumulate(bank.accounts, to, bank.balance, 1);
        });
  }
}
