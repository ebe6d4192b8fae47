package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.failure.ConflictException;
import io.qcc.store.failure.InvalidStateException;
import io.qcc.store.failure.QueryTimedOutException;
import io.qcc.store.table.LiveTable;
import io.qcc.testing.Actor;
import io.qcc.testing.Brink;
import io.qcc.testing.Eventually;
import io.qcc.testing.Scenario;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Transactions of statements that are huge, abandoned, or cut short. */
class SqlTransactionLimitsTest extends ShopFixture {
  @Test
  void anAbandonedOneHoldsNobodyUpAndGivesBackItsSnapshotAndKeys() {
    AtomicReference<SqlTransaction> txn =
        new AtomicReference<>(
            begin("insert into sale (item) values (1)", "update item set stock = stock * 2"));
    store.execute("update item set stock = 1");
    store.execute("alter table sale add more int");
    assertThat(store.stats().openSnapshots()).isOne();
    Eventually.collected(new WeakReference<>(txn.getAndSet(null)));
    Eventually.until("its snapshot is closed", () -> store.stats().openSnapshots() == 0);
    assertThat(rows("insert into sale (item) values (2) returning id")).isEqualTo("[[1]]");
  }

  @Test
  void anAbandonedOneGivesBackAKeyThatOnlyAFurtherRunHasDrawn() {
    store.execute(
        "create table tag (id int generated always as identity primary key, n int unique)");
    store.execute("insert into tag (n) values (7)");
    AtomicReference<SqlTransaction> txn =
        new AtomicReference<>(
            begin("insert into tag (n) values (7) on conflict (n) do update set n = 7"));
    store.execute("delete from tag");
    txn.get().execute("select 1");
    LiveTable tag = store.table("tag").handle.state();
    assertThat(tag.sequence.peek(0, tag.layout)).isEqualTo(3);

    Eventually.collected(new WeakReference<>(txn.getAndSet(null)));

    Eventually.until("its key is free", () -> tag.sequence.peek(0, tag.layout) == 2);
  }

  @Test
  void closingTheStoreEndsIt() {
    SqlTransaction txn = begin("select sum(stock) from item", "insert into sale (item) values (1)");
    store.close();
    assertThatThrownBy(() -> txn.execute("select 1")).hasMessageContaining("closed");
    assertThatThrownBy(txn::commit).hasMessageContaining("closed");
    txn.close();
  }

  @Test
  void aCancelledStatementIsUndoneAndTheRestCommits() {
    SqlTransaction txn = begin("insert into note values (1)");
    Query endless = Query.of("insert into note select count(*) from item a, item b, item c, note");
    assertThatThrownBy(() -> txn.execute(endless.timeout(Duration.ofMillis(30))))
        .isInstanceOf(QueryTimedOutException.class);
    txn.commit();
    assertThat(rows("select * from note")).isEqualTo("[[1]]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"update doc set n = 1 where id < 400", "delete from doc where id < 400"})
  @Tag("slow")
  void aStatementByItselfMayTouchMoreThanADraftCanKeep(String statement) throws Exception {
    Scenario.run(List.of("-Xmx48m"), SqlTransactionLimitsTest.class, "touchMuch", statement);
  }

  static void touchMuch(String statement) {
    try (Store small = Store.inMemory()) {
      small.execute("create table doc (id int primary key, n int, body text)");
      String body = "x".repeat(40_000);
      IntStream.range(0, 400)
          .forEach(id -> small.execute("insert into doc values (?, 0, ?)", id, body));
      assertThat(small.execute(statement).changedRows()).hasValue(400);
    }
  }

  /** If a statement cost as much as those before it, this would outlast the watchdog. */
  @Test
  @Tag("slow")
  void manyStatementsTakeLinearTime() {
    SqlTransaction txn = store.begin();
    for (int i = 1; i <= 50_000; i++) {
      txn.execute("insert into item values (?, ?, ?, 0)", -i, "new " + i, -i);
      txn.execute("update item set stock = stock + 1 where shelf = ?", -i);
      txn.mark();
      txn.execute("update total set n = n * 1 + 1 where id = 1");
      txn.execute("select stock from item where code = ?", "new " + i);
    }
    store.execute("update total set n = 5 where id = 1");
    txn.commit();
    assertThat(rows("select sum(stock), max(n) from item, total where total.id = 1"))
        .isEqualTo("[[100000, 50005]]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"insert into note values (1)", "select count(*) from few"})
  @Tag("slow")
  void oneThatOutgrowsItsShareOfTheHeapIsRefusedAndCanCommit(String statement) throws Exception {
    Scenario.run(List.of("-Xmx48m"), SqlTransactionLimitsTest.class, "outgrow", statement);
  }

  static void outgrow(String statement) {
    try (Store small = Store.inMemory()) {
      small.execute("create table note (n int)");
      small.execute("create table few (n int)");
      IntStream.range(0, 200).forEach(n -> small.execute("insert into few values (?)", n));
      SqlTransaction txn = small.begin();
      txn.execute("insert into note values (0)");
      assertThatThrownBy(() -> IntStream.range(0, 1 << 20).forEach(i -> txn.execute(statement)))
          .hasMessageContaining("a quarter of the heap");
      txn.commit();
      assertThat(small.execute("select * from note where n = 0")).hasSize(1);
    }
  }

  @Test
  @Tag("slow")
  void aMillionChangesAreTheMost() throws Exception {
    Scenario.run(List.of("-Xmx2g"), SqlTransactionLimitsTest.class, "changeTooMuch");
  }

  static void changeTooMuch() {
    try (Store large = Store.inMemory();
        SqlTransaction txn = large.begin()) {
      large.execute("create table note (n int)");
      IntStream.range(0, 1_000).forEach(n -> txn.execute("insert into note values (0)"));
      IntStream.range(0, 999).forEach(n -> txn.execute("update note set n = 1 - n"));
      assertThatThrownBy(() -> txn.execute("insert into note values (0)"))
          .hasMessageContaining("at most 1000000 rows");
    }
  }

  @Test
  void nothingIsShownBeforeItIsDurable() throws IOException {
    AtomicReference<CompletableFuture<Void>> gate =
        new AtomicReference<>(CompletableFuture.completedFuture(null));
    HookedDisk disk =
        new HookedDisk(new SimulatedDisk()) {
          @Override
          void onFileFlushed() {
            gate.get().join();
          }
        };
    try (Bank bank = Bank.on(disk, 1 << 22)) {
      bank.add(1, 0);
      SqlTransaction doomed = bank.store.begin();
      doomed.execute("update accounts set balance = 9 where id = 1 and balance = 0");
      gate.set(new CompletableFuture<>());
      Actor<Void> conflict;
      Actor<List<List<Object>>> read;
      try {
        actors.run("writer", () -> bank.add(1, 5)).parked();
        conflict = actors.run("doomed", doomed::commit).parked();
        read =
            actors.call(
                "reader",
                () ->
                    bank.store
                        .begin()
                        .execute("select balance from accounts where id = 1")
                        .toList());
        Eventually.until(
            "it answers or waits",
            () -> read.isDone() || read.thread().getState() == Thread.State.WAITING);
        assertThat(!read.isDone() || read.join().equals(List.of(List.of(0L)))).isTrue();
      } finally {
        gate.get().complete(null);
      }
      read.join();
      assertThat(conflict.failure()).isInstanceOf(ConflictException.class);
    }
  }

  @Test
  @Tag("slow")
  void aStatementThatOverflowsTheStackIsNeverCommitted() throws Exception {
    Scenario.run(List.of("-Xint"), SqlTransactionLimitsTest.class, "sweepStatement");
  }

  static void sweepStatement() throws Exception {
    try (Brink brink = new Brink();
        Store small = Store.inMemory()) {
      small.execute(
          "create table t (id int generated always as identity primary key, n int unique)");
      AtomicInteger next = new AtomicInteger();
      AtomicInteger ended = new AtomicInteger();
      Brink.Attempt attempt =
          frames -> {
            int n = next.incrementAndGet();
            SqlTransaction txn = small.begin();
            Throwable thrown =
                brink.run(frames, () -> txn.execute("insert into t (n) values (?)", n));
            Throwable atCommit = catchThrowable(txn::commit);
            assertThat(thrown != null || atCommit == null).isTrue();
            ended.addAndGet(atCommit instanceof InvalidStateException ? 1 : 0);
            assertThat(small.execute("select * from t where n = ?", n))
                .as("the rows after %d frames", frames)
                .hasSize(thrown == null ? 1 : 0);
            return thrown == null;
          };
      assertThat(attempt.succeedsWith(1200)).isTrue();
      assertThat(Brink.sweep(attempt)).isGreaterThan(5);
      assertThat(ended).as("the transactions that an error has ended").hasPositiveValue();
    }
  }

  @Test
  @Tag("slow")
  void aCommitThatOverflowsTheStackIsWholeOrAbsentAndHoldsNobodyUp() throws Exception {
    Scenario.run(List.of("-Xint"), SqlTransactionLimitsTest.class, "sweepCommit");
  }

  static void sweepCommit() throws Exception {
    try (Brink brink = new Brink()) {
      Brink.Attempt attempt =
          frames -> {
            try (Store small = Store.inMemory()) {
              small.execute("create table t (id int primary key, n int)");
              small.execute("insert into t values (1, 1), (2, 1)");
              SqlTransaction txn = small.begin();
              txn.execute("update t set n = n * 2");
              small.execute("update t set n = 2");
              Throwable thrown = brink.run(frames, txn::commit);
              txn.close();
              if (small.stats().health() == StoreStats.Health.GOOD) {
                assertThat(small.execute("update t set n = n * 1 returning n").toList().toString())
                    .isIn("[[4], [4]]", thrown == null ? "" : "[[2], [2]]");
              }
              return thrown == null;
            }
          };
      assertThat(attempt.succeedsWith(1200)).isTrue();
      assertThat(Brink.sweep(attempt)).isGreaterThan(5);
    }
  }
}
