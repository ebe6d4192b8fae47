package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.ConflictException;
import io.qcc.store.session.Session;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** All that a subquery or a view reads is part of its transaction. */
class SubqueryRacesTest {
  private static final int THREADS = 4;
  private static final int ROUNDS = 60;

  @RegisterExtension final Actors actors = new Actors();
  private final Store store = Store.inMemory();

  /** The ways to run one change. */
  enum Way {
    ALONE,
    BATCH,
    INTERACTIVE,
    BODY
  }

  @BeforeEach
  void create() {
    store.execute("create table a (id int primary key, v int)");
    store.execute("create table b (id int primary key, v int)");
    store.execute("create index b_by_v on b (v)");
    store.execute("create view of_b as select id, v from b");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @EnumSource
  void notExistsAllowsNoWriteSkew(Way way) {
    actors.runAll(
        THREADS,
        thread -> {
          String sql =
              "insert into %s select ?1, 0 where not exists (select 1 from a where id = ?1 union all select 1 from of_b where id = ?1)";
          for (int id = 0; id < ROUNDS; id++) {
            run(way, sql.formatted(thread % 2 == 0 ? "a" : "b"), id);
          }
        });

    assertThat(
            text(
                "select count(*), count(distinct id) from (select id from a union all select id from b) u"))
        .isEqualTo("[[60, 60]]");
  }

  @ParameterizedTest
  @EnumSource
  void theGreatestPlusOneIsNeverTakenTwice(Way way) {
    actors.runAll(
        THREADS,
        thread -> {
          for (int i = 0; i < ROUNDS; i++) {
            run(
                way,
                "insert into b values (?, (select coalesce(max(v), 0) + 1 from of_b))",
                i * THREADS + thread);
          }
        });

    assertThat(text("select count(distinct v), max(v) from b")).isEqualTo("[[240, 240]]");
  }

  /** Each copies the count of the other table, so no two rows that see each other can agree. */
  @ParameterizedTest
  @EnumSource
  void anInsertFromADerivedTableIsSerializableBesideItsWriters(Way way) {
    String sql =
        "insert into %s select ?, sum(n) from (select count(*) n from a union all select count(*) from b) x";
    actors.runAll(
        THREADS,
        thread -> {
          for (int i = 0; i < ROUNDS; i++) {
            run(way, sql.formatted(thread % 2 == 0 ? "a" : "b"), i * THREADS + thread);
          }
        });

    assertThat(
            text(
                "select count(distinct v), max(v) from (select v from a union all select v from b) u"))
        .isEqualTo("[[240, 239]]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          update a set v = 9 where id = 1 and id not in (select id from b) | insert into b values (1, 0) | insert into b values (3, 0)
          update a set v = 9 where id in (select v from of_b where v < 5) | insert into b values (3, 2) | insert into b values (3, 7)
          update a set v = v + 1 where id = 1 and (select v from a where id = 1) = 0 | update a set v = 5 where id = 1 | update a set v = 5 where id = 2
          delete from a where id = 1 returning (select v from b where id = 2) | update b set v = 8 | insert into b values (3, 0)
          delete from a where id = 1 and exists (select 1 from of_b where id = 2) | create or replace view of_b as select id, v from b where v > 5 | create or replace view of_b as select id, v from b where v < 5
          delete from a where id = 1 and exists (select 1 from of_b where id = 2) | drop view of_b | create view other as select 1
          """)
  void aCommitConflictsJustWhenItsSubqueryWouldNowDecideOtherwise(
      String sql, String decisive, String harmless) {
    store.execute("insert into a values (1, 0), (2, 0)");
    store.execute("insert into b values (2, 1)");
    try (SqlTransaction txn = store.begin()) {
      txn.execute(sql);
      store.execute(harmless);
      txn.commit();
    }
    store.execute("insert into a values (1, 0), (2, 0) on conflict (id) do update set v = 0");
    store.execute("delete from b where id = 3");
    try (SqlTransaction txn = store.begin()) {
      txn.execute(sql);
      store.execute(decisive);

      assertThatThrownBy(txn::commit).isInstanceOf(ConflictException.class);
    }
  }

  @Test
  void aScanThatIsRunAgainGivesTheSameRowsSoFar() {
    String rows =
        IntStream.range(0, 9000)
            .mapToObj(id -> "(" + id + "," + id % 99 + ")")
            .collect(Collectors.joining(","));
    store.execute("insert into b values " + rows);
    try (SqlTransaction txn = store.begin()) {
      for (String sql :
          List.of(
              "select id from b except select v from b",
              "select id, row_number() over (partition by v) from b",
              "select id from b x where id > (select avg(id) from b where v = x.v)")) {
        try (Result result = txn.execute(sql)) {
          assertThat(result.iterator().next()).isNotEmpty();
        }
      }
      txn.execute("insert into a values (1, 1)");
      store.execute("insert into b values (9000, 500)");
      txn.commit();
    }

    assertThat(text("select * from a")).isEqualTo("[[1, 1]]");
  }

  @ParameterizedTest
  @EnumSource
  void aChangeDoesNotSeeItsOwnWrites(Way way) {
    store.execute("insert into a values (1, 1), (2, 2), (3, 3)");

    run(way, "update a set v = (select sum(v) from a x where x.id <= a.id) where id < ?", 9);
    run(
        way,
        "update a set id = id + (select max(id) from a) where id in (select id from a where v > ?)",
        1);
    run(
        way,
        "insert into a values (?, (select count(*) from a)), (8, (select count(*) from a))",
        7);
    run(way, "delete from a where id > ? and exists (select 1 from a x where x.id = a.id - 1)", 6);
    run(
        way,
        "insert into a values (?, 0), (5, 0) on conflict (id) do update set v = (select sum(v) from a)",
        1);

    assertThat(text("select * from a order by id")).isEqualTo("[[1, 10], [5, 10], [6, 6]]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"drop view of_b", "create or replace view of_b as select id, v from a"})
  void aViewOutlastsTheBodiesThatCanReadIt(String change) {
    Actor<Void> changer =
        store.call(
            Rows.create().readPrefix(store.table("b")),
            txn -> {
              Actor<Void> started = actors.run("changer", () -> store.execute(change));
              started.parked();
              assertThat(txn.execute("select * from of_b")).isEmpty();
              return started;
            });
    changer.join();
  }

  @Test
  void aBodyKeepsAViewOfNoTableAsItFirstSawIt() {
    store.execute("create view setting as select 1 n");
    store.run(
        Rows.create().readPrefix(store.table("b")),
        txn -> {
          assertThat(txn.execute("select n from setting")).containsExactly(List.of(1L));
          actors
              .run("changer", () -> store.execute("create or replace view setting as select 2 n"))
              .join();
          assertThat(txn.execute("select n from setting")).containsExactly(List.of(1L));
        });
  }

  /** The view is replaced, and then its row changed, at each point where a query heeds a cancel. */
  @Test
  void aQueryNeverShowsAnOldViewOverNewerRows() {
    store.execute("insert into b values (1, 0)");
    String define = "create or replace view of_b as select id, %d - v lead_ from b";
    IntConsumer advance =
        version -> {
          store.execute(define.formatted(version));
          store.execute("update b set v = ? where id = 1", version);
        };
    Session session = new Session(store.database, store.runner, false);
    for (int point = 1; point <= 12; point++) {
      int version = 2 * point;
      advance.accept(version);
      AtomicInteger checksLeft = new AtomicInteger(point);
      QueryBudget budget =
          QueryBudget.until(
              Long.MAX_VALUE,
              () -> {
                if (checksLeft.decrementAndGet() == 0) {
                  advance.accept(version + 1);
                }
                return false;
              });

      Object[] row =
          session.execute("select lead_ from of_b where id = 1", List.of(), budget).rows().next();

      assertThat(row).as("at point %d", point).containsExactly(0L);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {50, 9000})
  void anOrderedEntryDoesNotDependOnRowIds(int count) {
    List<String> queries =
        List.of(
            "select x, row_number() over () from t limit 3",
            "select x from t where x in (select x from t order by g limit 5)",
            "select (select x from t u where u.g = t.g limit 1) from t limit 5",
            "select * from (select x, count(*) from t group by x) groups_ limit 3",
            "select * from (select g from t union select x from t) u limit 9",
            "select g, string_agg(cast(x as text), '') from t where x < 40 group by g");
    List<List<?>> answers = new ArrayList<>();
    for (int seed = 0; seed < 2; seed++) {
      List<String> rows =
          new ArrayList<>(
              IntStream.range(0, count).mapToObj(x -> "(" + x % 3 + "," + x + ")").toList());
      Collections.shuffle(rows, new Random(seed));
      try (Store own = Store.inMemory();
          OrderedLog log = own.ordered(1)) {
        own.execute("create table t (g int, x int)");
        own.execute("insert into t values " + String.join(",", rows));
        Rows all = Rows.create().readPrefix(own.table("t"));
        log.submit(
                0,
                all,
                txn -> answers.add(queries.stream().map(sql -> txn.execute(sql).toList()).toList()))
            .join();
      }
    }

    assertThat(answers.get(0)).isEqualTo(answers.get(1));
  }

  private void run(Way way, String sql, int value) {
    switch (way) {
      case ALONE -> store.execute(sql, value);
      case BATCH -> store.executeAll(List.of(Query.of(sql, value)));
      case INTERACTIVE -> runUntilCommitted(sql, value);
      case BODY ->
          store.run(
              Rows.create().whole(store.table("a")).whole(store.table("b")),
              txn -> txn.execute(sql, value));
    }
  }

  private void runUntilCommitted(String sql, int value) {
    while (true) {
      try (SqlTransaction txn = store.begin()) {
        txn.execute(sql, value);
        Thread.yield();
        txn.commit();
        return;
      } catch (ConflictException overtaken) {
        // Another has committed, so the next try starts from a newer state.
      }
    }
  }

  private String text(String sql) {
    return store.execute(sql).toList().toString();
  }
}
