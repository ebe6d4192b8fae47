package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.QueryMemoryException;
import io.qcc.store.failure.QueryTimedOutException;
import io.qcc.store.failure.UndeclaredAccessException;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A statement with subqueries, unions or views touches only the rows that it needs. */
class NestedLookupsTest {
  /** A transaction would scan a table of this size, if it had no better way. */
  private static final int LARGE = 9000;

  private final Store store = Store.inMemory();
  private Table users;
  private Table posts;

  /** User n has the score 2n, and the posts 0 and 1, which are due at the times -2n and -2n-1. */
  private void fill(int count) {
    store.execute("create table users (id int primary key, score int)");
    store.execute("create table posts (author int, n int, due int, primary key (author, n))");
    store.execute("create index by_due on posts (due)");
    store.execute("create view totals as select author, count(*) c from posts group by author");
    store.execute("create view doubled as select id, 2 * score twice from users");
    users = store.table("users");
    posts = store.table("posts");
    store.run(
        Rows.create().whole(users),
        txn ->
            IntStream.range(0, count)
                .forEach(id -> txn.insert(users, id).set(users.column("score"), 2L * id)));
    store.execute("insert into posts select id, n, -score - n from users, (values (0), (1)) v (n)");
  }

  @AfterEach
  void close() {
    store.close();
  }

  /** Each needs no more than user 7 and that user's posts, and runs in all three ways. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          select (select count(*) from posts where author = u.id) from users u where id = ? | [[2]]
          select (select due from posts where author = u.id order by n desc limit 1) from users u where id = ? | [[-15]]
          select twice from doubled where id = ? | [[28]]
          select c from totals where author = ? | [[2]]
          select c from totals where author = ?1 union all select -c from totals where author = ?1 | [[2], [-2]]
          select c from users join totals on author = id where id = ? | [[2]]
          select (select c from totals where author = u.id) from users u where id = ? | [[2]]
          select score from users where id = ? and id in (select author from posts) | [[14]]
          select id not in (select author from posts) from users where id = ? | [[false]]
          select n from posts where author = ? and (author, n) in (select id, 1 from users) | [[1]]
          select score from users where id = ?1 union select due from posts where author = ?1 order by 1 | [[-15], [-14], [14]]
          select x from (select id, score x from users union all select author, n from posts) u where id = ? order by 1 | [[0], [1], [14]]
          select rank() over (order by due) from posts where author = ? order by n | [[2], [1]]
          select r from (select author, sum(due) over (partition by author) r from posts) p where author = ? | [[-29], [-29]]
          update users set score = 0 where id = ? and exists (select 1 from posts where author = id) | [[1]]
          update posts set due = (select score from users where id = author) where author = ? | [[2]]
          update users set score = score + (select max(n) from posts where author = id) where id = ? | [[1]]
          insert into posts select ?1, 2, 0 where not exists (select 1 from posts where author = ?1 and n = 2) | [[1]]
          insert into posts values (?1, (select max(n) + 1 from posts where author = ?1), 0) returning n | [[2]]
          delete from posts where (author, n) in (select author, n from posts where author = ? order by n limit 1) | [[1]]
          delete from users where id in (select author from posts where author = ?) | [[1]]
          delete from users where id = ? returning (select count(*) from posts where author = id) | [[2]]
          insert into users values (?, 0) on conflict (id) do update set score = (select min(due) from posts where author = excluded.id) returning score | [[-15]]
          """)
  void itNeedsOnlyItsRowsAndNoSnapshot(String sql, String expected) {
    fill(20);
    long pauses = store.stats().pauses().count();
    Rows few = Rows.writing(users, 7).writePrefix(posts, 7);
    assertThatThrownBy(
            () ->
                store.run(
                    few,
                    txn -> {
                      throw new UnsupportedOperationException(text(txn.execute(sql, 7)));
                    }))
        .hasMessage(expected);
    assertThatThrownBy(() -> store.run(few, txn -> txn.execute(sql, 8)))
        .isInstanceOf(UndeclaredAccessException.class);
    try (SqlTransaction txn = store.begin()) {
      assertThat(text(txn.execute(sql, 7))).isEqualTo(expected);
    }
    assertThat(text(store.execute(sql, 7))).isEqualTo(expected);
    assertThat(store.stats().pauses().count()).isEqualTo(pauses);
  }

  @Test
  void aQueueIsEmptiedByItsFirstRows() {
    fill(20);
    String sql =
        "delete from posts where (author, n) in (select author, n from posts order by due limit 2)";

    assertThat(text(store.execute("explain " + sql))).doesNotContain("all of");
    assertThat(text(store.execute(sql + " returning due"))).isEqualTo("[[-39], [-38]]");
  }

  @Test
  void anAmountFromASubqueryAccumulatesUnlessItReadsTheRow() {
    fill(20);
    Rows rows = Rows.create().accumulate(users, 7).readPrefix(posts, 7);
    String add = "update users set score = score + (%s) where id = 7";
    String count = add.formatted("select c from totals where author = 7");
    String own = add.formatted("select score from users where id = 7");

    store.run(rows, txn -> txn.execute(count));

    assertThat(text(store.execute("select score from users where id = 7"))).isEqualTo("[[16]]");
    assertThat(text(store.execute("explain " + count))).contains("declare: accumulate");
    assertThat(text(store.execute("explain " + own))).doesNotContain("accumulate");
    assertThatThrownBy(() -> store.run(rows, txn -> txn.execute(own)))
        .isInstanceOf(UndeclaredAccessException.class);
  }

  @Test
  void aLoneChangeOfManyRowsHoldsTheTablesOfItsSubqueries() {
    fill(LARGE);
    String sql = "delete from users where id in (select author from posts where due < 0)";

    assertThat(text(store.execute("explain " + sql)))
        .contains("write all of table users", "read all of table posts");
    assertThat(text(store.execute(sql))).isEqualTo("[[" + LARGE + "]]");
  }

  @Test
  void aSubqueryCannotReadWhatWasNotDeclared() {
    fill(20);
    assertThatThrownBy(
            () ->
                store.run(
                    Rows.writing(users, 7).readPrefix(posts, 8),
                    txn ->
                        txn.execute(
                            "delete from users where id = 7 and not exists (select 1 from totals where author = id)")))
        .isInstanceOf(UndeclaredAccessException.class)
        .hasMessageContaining("posts");
  }

  /** A run of the subquery over its whole table for each row would take minutes. */
  @Test
  void aLargeOneOnAChangedTableVisitsEachRowAFewTimes() {
    fill(LARGE);
    try (SqlTransaction txn = store.begin()) {
      long pauses = store.stats().pauses().count();
      assertCounts(
          txn, 2, "select (select c from totals where author = id) from users where id = 7");
      assertThat(store.stats().pauses().count()).isEqualTo(pauses);

      txn.execute("delete from users where id = 1");
      assertCounts(
          txn,
          LARGE - 1,
          "select count(*) from posts p where exists (select 1 from users where score = -p.due)");
      assertCounts(
          txn,
          LARGE - 1,
          "select sum((select count(*) from users where score = -p.due)) from posts p");
      assertCounts(
          txn, LARGE + 1, "select count(*) from posts where -due not in (select score from users)");
      assertCounts(
          txn,
          LARGE - 1,
          "select count(*) from posts p where exists (select 1 from (select id, sum(score) s from users group by id) g where s = -p.due)");
      assertCounts(
          txn,
          LARGE - 1,
          "select count(*) from posts p where exists (select 1 from posts q, users where id = q.author and score = -p.due)");
      assertCounts(
          txn,
          0,
          "select count(*) from posts p where exists (select p.due from users where score % 2 = 1)");
      assertCounts(txn, 2 * LARGE, "select count(*) from users full join posts on score = -due");
      assertCounts(
          txn,
          LARGE - 1,
          "select count(*) from (select score from users intersect all select -due from posts) both_");
    }
  }

  @Test
  void itHeedsItsLimits() {
    fill(LARGE);
    try (SqlTransaction txn = store.begin()) {
      txn.execute("delete from users where id = 1");
      String hashed =
          "select count(*) from posts p where exists (select 1 from users where score = -p.due)";
      String pairs =
          "select sum((select count(*) from users a, users b where a.score + b.score < u.id)) from users u";

      assertThatThrownBy(() -> txn.execute(Query.of(hashed).memory(1 << 20)))
          .isInstanceOf(QueryMemoryException.class);
      assertThatThrownBy(() -> txn.execute(Query.of(pairs).timeout(Duration.ofMillis(50))))
          .isInstanceOf(QueryTimedOutException.class);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select id from users where id in (%s)",
        "select id from users where id < 0 or id in (%s)",
        "select id from users where exists (%s)",
        "select id from users where id in (%s) group by id"
      })
  void deepNestingIsNotPlannedExponentiallyOften(String level) {
    fill(4);
    String sql = "select id from users where score >= 0";
    for (int depth = 0; depth < 28; depth++) {
      sql = level.formatted(sql);
    }
    try (SqlTransaction txn = store.begin()) {
      assertThat(txn.execute(sql)).hasSize(4);
    }
    assertThat(store.execute(sql)).hasSize(4);
  }

  @Test
  void sixtyFourTablesAreJoinedByTheirKeys() {
    fill(64);
    String joins =
        IntStream.range(1, 64)
            .mapToObj(i -> " join users u%d on u%d.id = u%d.id + 1".formatted(i, i, i - 1))
            .collect(Collectors.joining());
    Rows rows = Rows.create().readAll(users, IntStream.range(0, 64).boxed().toList());
    String sql = "select u63.score from users u0" + joins + " where u0.id = 0";

    assertThat(text(store.call(rows, txn -> txn.execute(sql)))).isEqualTo("[[126]]");
  }

  private static void assertCounts(SqlTransaction txn, int expected, String sql) {
    assertThat(text(txn.execute(sql))).as(sql).isEqualTo("[[" + expected + "]]");
  }

  private static String text(Result result) {
    return result.toList().toString();
  }
}
