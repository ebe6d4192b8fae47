package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Result;
import io.qcc.store.Store;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Random upserts and changes with RETURNING, with DuckDB as the oracle. No statement proposes a key
 * or a unique value twice, since DuckDB does not follow PostgreSQL there.
 */
class ChangeClausesDifferentialTest {
  private static final int KEYS = 12;
  private static final String ALL = "select * from t order by id";

  @ParameterizedTest(name = "{0}, seed {1}")
  @CsvSource({"ALONE, 1", "IN_A_BATCH, 2", "INTERACTIVE, 3", "IN_A_BODY, 4"})
  void agrees(Way way, long seed) throws SQLException {
    Random random = new Random(seed);
    int returned = 0;
    try (Store store = Store.inMemory();
        Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
        Statement oracle = duckDb.createStatement()) {
      String create = "create table t (id bigint primary key, u bigint unique, n bigint default 3)";
      store.execute(create);
      oracle.execute(create);
      for (int i = 0; i < 100 * Integer.getInteger("qcc.tortureRounds", 1); i++) {
        Change change = change(random);
        String returning = " returning id, u, n * 2";
        List<String> expected = rowsOf(oracle, change.forOracle + returning);
        assertThat(rowsOf(way.run(store, change.sql + returning)))
            .as(change.sql)
            .containsExactlyInAnyOrderElementsOf(expected);
        assertThat(rowsOf(store.execute(ALL))).as(change.sql).isEqualTo(rowsOf(oracle, ALL));
        returned += expected.size();
      }
    }
    assertThat(returned).isGreaterThan(80);
  }

  private record Change(String sql, String forOracle) {
    Change(String sql) {
      this(sql, sql);
    }
  }

  /** A row's unique value is NULL or follows from its key, so that no statement fails. */
  private static Change change(Random random) {
    String insert = "insert into t " + proposals(random) + " on conflict ";
    String update = " do update set n = (t.n + excluded.n) % 50";
    int bound = random.nextInt(KEYS);
    String first =
        "from t where id >= "
            + bound
            + " order by n desc nulls last, id limit "
            + random.nextInt(4);
    return switch (random.nextInt(8)) {
      // With no columns named, DuckDB takes two NULLs of one statement for a conflict.
      case 0 -> new Change(insert + "do nothing", insert + "(id) do nothing");
      case 1 -> new Change(insert + "(id) do nothing");
      case 2 -> new Change(insert + "(id)" + update);
      case 3 -> new Change(insert + "(id)" + update + " where excluded.n > t.n");
      case 4 ->
          new Change(
              "insert into t select id + "
                  + KEYS
                  + ", u, "
                  + bound
                  + " from t where u is not null on conflict (u)"
                  + update);
      case 5 -> new Change("update t set n = coalesce(n, 0) + 1 where id in (" + bound + ", 3)");
      case 6 -> new Change("delete from t where n < " + bound);
      default ->
          new Change("delete " + first, "delete from t where id in (select id " + first + ")");
    };
  }

  private static String proposals(Random random) {
    return random.ints(1 + random.nextInt(5), 0, KEYS).distinct().boxed().toList().stream()
        .map(
            id ->
                "(%d, %s, %s)"
                    .formatted(
                        id,
                        id % 3 == 0 ? "null" : -id,
                        random.nextInt(8) == 0 ? "null" : random.nextInt(20)))
        .collect(Collectors.joining(", ", "values ", ""));
  }

  private static List<String> rowsOf(Result result) {
    return result.toList().stream().map(List::toString).toList();
  }

  private static List<String> rowsOf(Statement oracle, String sql) throws SQLException {
    List<String> rows = new ArrayList<>();
    try (ResultSet found = oracle.executeQuery(sql)) {
      while (found.next()) {
        rows.add(
            "[%s, %s, %s]".formatted(found.getObject(1), found.getObject(2), found.getObject(3)));
      }
    }
    return rows;
  }
}
