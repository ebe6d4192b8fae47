package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.ForeignKeyException;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.failure.QueryTimedOutException;
import io.qcc.testing.Actor;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A statement waits for what it needs, and for nothing else: else these tests would hang. */
class StatementKeysTest extends ShopFixture {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "id = %d",
        "id in (%d, 4999)",
        "code = 'c%d'",
        "shelf = cast(%d / 10 as int)",
        "shelf = %d / 10",
        "id = %d / 1",
        "id in (%d / 1, 0.5)",
        "id between %1$d / 1 and %1$d / 1"
      })
  void anUpdateWaitsOnlyForItsRows(String where) {
    hold(Rows.writing(item, 10), "update item set stock = 20 where id = 10");
    String update = "update item set stock = stock * 2 where " + where;
    store.execute(update.formatted(20));
    Actor<Void> waiting = queued(update.formatted(10));
    release.countDown();
    waiting.join();
    assertThat(rows("select stock from item where id in (10, 20) order by id"))
        .isEqualTo("[[40], [20]]");
  }

  /** An integer is compared with a DOUBLE as the nearest DOUBLE, which large ones share. */
  @ParameterizedTest
  @ValueSource(
      doubles = {
        2,
        2.5,
        -0.0,
        0x1p53,
        -0x1p53,
        0x1p60,
        0x1p63,
        -0x1p63,
        1e30,
        Double.NaN,
        Double.NEGATIVE_INFINITY
      })
  void aSearchByADoubleFindsWhatAScanDoes(double value) {
    for (long near :
        new long[] {2, 1L << 53, -1L << 53, 1L << 60, Long.MAX_VALUE, Long.MIN_VALUE}) {
      for (long distance : new long[] {-513, -512, -65, -64, -2, -1, 1, 2, 128, 129, 512, 513}) {
        store.execute(
            "insert into total values (?, 0, 0) on conflict do nothing",
            near + distance == Long.MIN_VALUE ? 0 : near + distance);
      }
    }
    for (String test : List.of("= ?", "< ?", "<= ?", "> ?", ">= ?", "in (?, 1)")) {
      for (String order : List.of("id", "id limit 1", "id desc limit 1")) {
        String query = "select id from total where %s " + test + " order by " + order;
        assertThat(store.execute(query.formatted("id"), value).toList())
            .as(query)
            .isEqualTo(store.execute(query.formatted("id + 0"), value).toList());
      }
    }
  }

  @Test
  void aBodyFindsItsDeclaredRowByADouble() {
    store.run(
        Rows.writing(item, 2), txn -> txn.execute("update item set stock = 7 where id = ?", 2.0));
    assertThat(rows("select id from item where stock = 7")).isEqualTo("[[2]]");
    assertThat(rows("explain select stock from item where id = 4 / 2")).contains("by its key");
  }

  @Test
  void aRowMayBeAddedToAndReferredToInOneTransaction() {
    store.executeAll(
        queries(
            "update item set stock = stock - 1 where id = 1",
            "insert into sale (item) values (1)"));
    assertThat(rows("select stock from item join sale on item = item.id")).isEqualTo("[[9]]");
  }

  @Test
  void anUpdateOfAPrefixWaitsForRowsThatAreNotThereYet() {
    hold(Rows.writing(store.table("slot"), List.of(1, 99)), "insert into slot values (1, 99, 0)");
    store.execute("update slot set n = 1 where room = 2");
    Actor<Void> waiting = queued("update slot set n = 1 where room = 1");
    release.countDown();
    waiting.join();
    assertThat(rows("select sum(n) from slot")).isEqualTo("[[21]]");
  }

  @Test
  void statementsBodiesAndCommitsTakeTheirTurnsInOrder() {
    String append = "update item set stock = stock * 10 + %d where id = 1";
    hold(Rows.writing(item, 1));
    List<Actor<Void>> all =
        List.of(
            queued(append.formatted(1)),
            queued(() -> store.run(Rows.writing(item, 1), txn -> txn.execute(append.formatted(2)))),
            queued(() -> store.executeAll(queries(append.formatted(3)))),
            queued(begin(append.formatted(4))::commit),
            queued(append.formatted(5)));
    release.countDown();
    all.forEach(Actor::join);
    assertThat(rows("select stock from item where id = 1")).isEqualTo("[[1012345]]");
  }

  @Test
  void aWaitEndsByACancelATimeOutOrAnInterrupt() {
    String update = "update item set stock = 0 where id in (1, 2)";
    hold(Rows.writing(item, 1));
    Query query = Query.of(update);
    Actor<Void> cancelled = queued(() -> store.execute(query));
    query.cancel();
    assertThat(cancelled.failure()).isInstanceOf(QueryCancelledException.class);
    assertThatThrownBy(
            () -> store.executeAll(List.of(Query.of(update).timeout(Duration.ofMillis(20)))))
        .isInstanceOf(QueryTimedOutException.class);
    Actor<Void> interrupted = queued(begin(update)::commit);
    interrupted.thread().interrupt();
    assertThat(interrupted.failure()).isInstanceOf(QueryCancelledException.class);
    store.execute("update item set stock = stock * 2 where id = 2");
    assertThat(rows("select stock from item where id in (1, 2) order by id"))
        .isEqualTo("[[10], [20]]");
  }

  @Test
  void aRowThatMovesDuringTheWaitIsFoundAgain() {
    hold(
        Rows.writing(item, 1, 2),
        "update item set code = 'old' where id = 1",
        "update item set code = 'c1' where id = 2");
    Actor<Void> waiting = queued("update item set stock = 0 where code = 'c1'");
    release.countDown();
    waiting.join();
    assertThat(rows("select id from item where stock = 0")).isEqualTo("[[2]]");
  }

  @Test
  void anInsertRunsBesideAppendersAndReadersOfItsParent() {
    hold(Rows.create().append(store.table("sale")).append(store.table("note")).read(item, 1));
    store.execute("insert into sale (item) values (1)");
    store.execute("insert into note values (1)");
    store.execute("insert into item (id) values (-1)");
    assertThat(rows("select count(*) from sale, note")).isEqualTo("[[1]]");
  }

  @Test
  void anInsertWaitsForAWriterOfItsParent() {
    hold(Rows.writing(item, 1), "delete from item where id = 1");
    Actor<Void> insert = queued("insert into sale (item) values (1)");
    release.countDown();
    assertThat(insert.failure()).isInstanceOf(ForeignKeyException.class);
  }

  @Test
  void additionsRunBesideAnAccumulatingBody() {
    String add = "update total set n = n + 1, price = price - 0.25 where id = 1";
    hold(Rows.create().accumulate(store.table("total"), 1));
    SqlTransaction txn = begin(add, add);
    store.execute(add);
    store.executeAll(queries(add, "select n from total where id = 2"));
    txn.commit();
    assertThat(rows("select n, price from total where id = 1")).isEqualTo("[[4, -1.00]]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select n from total where id = 1",
        "select sum(n) from total",
        "update total set n = n + 1 where id = 1 and n >= 0",
        "update total set n = n + 1 where id = 1 returning n",
        "update total set n = n + n where id = 1",
        "update total set n = n + 0.5 where id = 1"
      })
  void anAdditionHoldsARowThatIsLookedAt(String look) {
    hold(Rows.create().accumulate(store.table("total"), 1));
    Actor<Void> waiting =
        queued(() -> store.executeAll(queries(look, "update total set n = n + 1 where id = 1")));
    release.countDown();
    waiting.join();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "update total set n = null where id = 1; [[null]]",
        "delete from total where id = 1; []",
        "update total set n = 5 where id = 1; [[6]]"
      })
  void anAdditionAppliesToWhatItsRowHasBecome(String meanwhile, String expected) {
    hold(Rows.writing(store.table("total"), 1), meanwhile);
    Actor<Void> add = queued("update total set n = n + 1 where id = 1");
    release.countDown();
    add.join();
    assertThat(rows("select n from total where id = 1")).isEqualTo(expected);
  }

  @Test
  void anAdditionThatOverflowsInItsTurnFails() {
    hold(
        Rows.writing(store.table("total"), 1),
        "update total set n = " + Long.MAX_VALUE + " where id = 1");
    String add = "update total set n = n + 1 where id = 1";
    SqlTransaction thereAndBack = begin(add, "update total set n = n - 1 where id = 1");
    Actor<Void> alone = queued(add);
    Actor<Void> together = queued(() -> store.executeAll(queries(add)));
    release.countDown();
    assertThat(alone.failure()).isInstanceOf(NumericOverflowException.class);
    assertThat(together.failure()).isInstanceOf(NumericOverflowException.class);
    assertConflicts(thereAndBack);
  }

  @Test
  void shortStatementsPauseNoCommitAndPinNothing() {
    long pauses = store.stats().pauses().count();
    hold(Rows.writing(item, 1));
    for (String where : List.of("a.id = 1", "a.code = 'c1'", "a.shelf = 0")) {
      String query = "select b.code from item a join item b on b.id = a.stock where " + where;
      try (Result alone = store.execute(query);
          SqlTransaction txn = begin(query)) {
        assertThat(store.stats().openSnapshots()).isZero();
        assertThat(alone).contains(List.of("c10"));
        txn.commit();
      }
    }
    store.execute("update item set stock = 1 where code = 'c2'");
    store.execute("insert into sale (item) values (2)");
    store.execute("delete from item where id = 3");
    assertThat(store.stats().pauses().count()).isEqualTo(pauses);
  }

  @ParameterizedTest
  @ValueSource(strings = {"order by id", "where item = 1 order by id", "where id % 1 = 0"})
  void takersFromOneQueueNeitherFailNorShareARow(String first) {
    store.execute("insert into sale (item) select 1 from item where id < 300");
    Set<Object> taken = ConcurrentHashMap.newKeySet();
    actors.runAll(
        6,
        taker -> {
          for (int i = 0; i < 50; i++) {
            List<Result> results =
                store.executeAll(
                    queries(
                        "delete from sale " + first + " limit 1 returning id",
                        "update total set n = n + 1 where id = 1"));
            taken.add(results.get(0).toList().get(0).get(0));
          }
        });
    assertThat(taken).hasSize(300);
    assertThat(rows("select n from total where id = 1")).isEqualTo("[[300]]");
  }
}
