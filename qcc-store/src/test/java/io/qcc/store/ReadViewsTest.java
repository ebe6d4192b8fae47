package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.core.ReadSet;
import io.qcc.store.core.ReadView;
import io.qcc.store.core.ReadViews;
import io.qcc.store.core.UndoLog;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Views of the newest state share a log while they are frequent, and each has its own instant. */
class ReadViewsTest {
  /** The commits that a log outlasts with no new view. */
  static final int IDLE_COMMITS = 16;

  @RegisterExtension final Actors actors = new Actors();

  private final Bank bank = new Bank(Store.inMemory());
  private final ReadViews views = bank.store.database.readViews;
  private final CompletableFuture<Void> gate = new CompletableFuture<>();

  @BeforeEach
  void fill() {
    bank.add(1, 0);
    bank.add(2, 0);
  }

  @AfterEach
  void close() {
    gate.complete(null);
    bank.close();
  }

  @Test
  void eachViewUndoesOnlyTheCommitsAfterItsOpening() {
    try (ReadView first = open()) {
      bank.add(1, 5);
      try (ReadView second = open()) {
        bank.add(1, 10);

        assertThat(oldBalances(first)).containsExactly(0L, 5L);
        assertThat(oldBalances(second)).containsExactly(5L);
      }
    }
  }

  @Test
  void onlyTheFirstViewWaitsForTheOpenGuards() {
    open().close();
    bank.add(1, 5);
    stallInGuard(() -> {});

    assertThat(actors.call("reader", () -> balanceOf(1)).join()).isEqualTo(5);
    gate.complete(null);
  }

  @Test
  void aViewWaitsForACommitThatHasItsRecordsButIsNotApplied() {
    open().close();
    stallInGuard(
        () -> views.beforeCommit(log -> log.beforeWrite(bank.accounts.handle.state(), 0, true)));
    bank.add(2, 7); // The stalled commit is now not the last in the log.

    Actor<Long> reader = actors.call("reader", () -> balanceOf(2)).parked();
    gate.complete(null);

    assertThat(reader.join()).isEqualTo(7);
  }

  @Test
  void noViewUsesANewLogBeforeTheCommitsThatMissedItAreApplied() {
    stallInGuard(() -> {});

    actors.call("first", () -> balanceOf(1)).parked();
    actors.call("second", () -> balanceOf(1)).parked();
    gate.complete(null);
  }

  @Test
  void commitsStopKeepingRecordsSoonAfterTheLastView() {
    balanceOf(1);
    commit(IDLE_COMMITS);
    assertThat(views.anyOpen()).isTrue();

    commit(1);

    assertThat(views.anyOpen()).isFalse();
  }

  @Test
  void aViewKeepsItsLogUntilItCloses() {
    ReadView view = open();
    commit(10 * IDLE_COMMITS);
    assertThat(oldBalances(view)).hasSize(10 * IDLE_COMMITS);

    view.close();

    assertThat(views.anyOpen()).isFalse();
    assertThatThrownBy(view::requireValid).isInstanceOf(ReadView.Lost.class);
  }

  @Test
  void closingAViewTwiceTakesNothingFromAnother() {
    try (ReadView kept = open()) {
      ReadView closed = open();
      closed.close();
      closed.close();
      commit(2 * IDLE_COMMITS);

      assertThat(oldBalances(kept)).hasSize(2 * IDLE_COMMITS);
    }
  }

  @Test
  void shortViewsAreNeverLostToTheRecordsOfEarlierOnes() {
    for (long i = 0; i < 30_000; i++) {
      try (ReadView view = open()) {
        commit(1);
        assertThat(oldBalances(view)).containsExactly(i);
      }
    }
  }

  @Test
  void aViewOfOtherColumnsIsNotServedFromRecordsThatLackThem() {
    try (ReadView keys = views.newest(columns(0));
        ReadView balances = open()) {
      commit(1);

      assertThat(oldBalances(balances)).containsExactly(0L);
      assertThat(keys.after(keys.start()).oldRow[0]).isEqualTo(1L);
    }
  }

  @Test
  void allLogsHaveTheCommitsInOneOrder() {
    try (ReadView keys = views.newest(columns(0));
        ReadView balances = open()) {
      Actor<Void> slow = stallCommitOfFirstRow(2);
      bank.add(2, 7);
      gate.complete(null);
      slow.join();

      assertThat(undoneRows(keys)).hasSize(2).isEqualTo(undoneRows(balances));
    }
  }

  /** If each showed only one of the two commits, no serial order could have both readers. */
  @Test
  void theFirstViewOfALogShowsAllThatAnEarlierViewOfAnotherHas() {
    views.newest(columns(0)).close();
    stallCommitOfFirstRow(1);
    Actor<ReadView> opener = actors.call("opener", this::open).parked();
    bank.add(2, 7);
    try (ReadView earlier = views.newest(columns(0))) {
      gate.complete(null);
      try (ReadView later = opener.join()) {
        assertThat(undoneRows(earlier)).containsExactly(0);
        assertThat(undoneRows(later)).isEmpty();
      }
    }
  }

  @Test
  void aPlainInsertOpensNoViewUnlessItsKeyIsTaken() {
    bank.store.execute("insert into accounts values (?, ?), (4, 40)", 3, 30);
    assertThat(views.anyOpen()).isFalse();

    assertThatThrownBy(() -> bank.store.execute("insert into accounts values (5, 50), (3, 0)"))
        .isInstanceOf(DuplicateKeyException.class);

    assertThat(bank.store.execute("select * from accounts where id > 2").toList())
        .hasToString("[[3, 30], [4, 40]]");
  }

  @Test
  void noLogKeepsADroppedTable() {
    balanceOf(1);

    bank.store.execute("drop table accounts");

    assertThat(views.anyOpen()).isFalse();
  }

  /** Each thread moves money within a pair of its own, and reads the pair of the next thread. */
  @Test
  void viewsShowWholeCommitsAndAllThatWereAcknowledged() {
    int threads = 6;
    AtomicLongArray acknowledged = new AtomicLongArray(threads);
    for (int id = 10; id < 10 + 2 * threads; id++) {
      bank.add(id, 0);
    }
    actors.runAll(
        threads,
        own -> {
          int other = (own + 1) % threads;
          for (int i = 1; i <= 5000; i++) {
            bank.store.run(
                bank.rows(10 + 2 * own, 11 + 2 * own),
                txn -> {
                  bank.add(txn, 10 + 2 * own, 1);
                  bank.add(txn, 11 + 2 * own, -1);
                });
            acknowledged.set(own, i);
            long least = acknowledged.get(other);
            List<Object> seen =
                bank.store
                    .execute(
                        "select sum(balance), max(balance) from accounts where id in (?, ?)",
                        10 + 2 * other,
                        11 + 2 * other)
                    .toList()
                    .get(0);
            assertThat(seen.get(0)).hasToString("0");
            assertThat((Long) seen.get(1)).isGreaterThanOrEqualTo(least);
          }
        });
  }

  /** Returns once another thread has done some work in a guard, where it stays until the gate. */
  private void stallInGuard(Runnable work) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    actors.run(
        "stalled",
        () ->
            bank.store.database.pager.write(
                () -> {
                  work.run();
                  done.complete(null);
                  gate.join();
                }));
    done.join();
  }

  /** Returns once a commit has come to the given one of its logs, where it stays until the gate. */
  private Actor<Void> stallCommitOfFirstRow(int atLog) {
    AtomicInteger logs = new AtomicInteger();
    Consumer<UndoLog.Appender> teller =
        log -> {
          if (logs.incrementAndGet() == atLog) {
            gate.join();
          }
          log.beforeWrite(bank.accounts.handle.state(), 0, true);
        };
    Actor<Void> commit =
        actors.run("slow", () -> bank.store.database.pager.write(() -> views.beforeCommit(teller)));
    Eventually.until("it has come to the log", () -> logs.get() == atLog);
    return commit;
  }

  private static List<Integer> undoneRows(ReadView view) {
    List<Integer> rowIds = new ArrayList<>();
    for (UndoLog.Undo undo = view.after(view.start()); undo != null; undo = view.after(undo)) {
      rowIds.add(undo.rowId);
    }
    return rowIds;
  }

  private ReadView open() {
    return views.newest(columns(0, 1));
  }

  private ReadSet columns(int... numbers) {
    return ReadSet.EMPTY.with(bank.accounts.handle.state(), numbers);
  }

  private void commit(int times) {
    for (int i = 0; i < times; i++) {
      bank.add(1, 1);
    }
  }

  private long balanceOf(long id) {
    return (Long)
        bank.store.execute("select balance from accounts where id = ?", id).toList().get(0).get(0);
  }

  private static List<Object> oldBalances(ReadView view) {
    List<Object> balances = new ArrayList<>();
    for (UndoLog.Undo undo = view.after(view.start()); undo != null; undo = view.after(undo)) {
      balances.add(undo.oldRow[1]);
    }
    return balances;
  }
}
