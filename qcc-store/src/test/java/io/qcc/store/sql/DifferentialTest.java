package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Query;
import io.qcc.store.Store;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random data, changes and queries, with DuckDB as the oracle. */
class DifferentialTest {
  static LongStream seeds() {
    return LongStream.range(0, Integer.getInteger("qcc.tortureRounds", 2));
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void agreesWithDuckDb(long seed) throws SQLException {
    RandomSql random = new RandomSql(seed);
    try (Connection oracle = DriverManager.getConnection("jdbc:duckdb:");
        Statement duck = oracle.createStatement();
        Store plain = Store.inMemory();
        Store indexed = Store.inMemory()) {
      // Its optimizer finds rows for "x in (3, null) and x in (6, 0)".
      duck.execute("pragma disable_optimizer");
      List<String> changes = new ArrayList<>(RandomSql.TABLES);
      changes.addAll(random.rows());
      StringBuilder plans = new StringBuilder();
      for (int round = 0; round < 25; round++) {
        for (String change : changes) {
          duck.execute(change);
          assertThat(indexed.execute(change).toList()).isEqualTo(plain.execute(change).toList());
        }
        RandomSql.DEFINITIONS
            .subList(0, round == 0 ? RandomSql.DEFINITIONS.size() : 0)
            .forEach(indexed::execute);
        for (int i = 0; i < 8; i++) {
          String query = random.query();
          plans.append(compare(query, rowsOf(duck, query), plain, indexed));
        }
        changes = List.of(random.change());
      }
      assertThat(plans).contains("materialized view", "inverted index", "ordered index");
    }
  }

  private static List<?> compare(
      String query, List<List<Object>> expected, Store plain, Store indexed) {
    try {
      List<List<Object>> alone = plain.execute(Query.of(query).threads(1)).toList();
      assertThat(alone.size()).isEqualTo(expected.size());
      for (int row = 0; row < alone.size(); row++) {
        assertThat(shown(alone.get(row))).as("row " + row).isEqualTo(shown(expected.get(row)));
      }
      assertThat(indexed.execute(Query.of(query).threads(4)).toList()).isEqualTo(alone);
      return indexed.execute("explain " + query).toList();
    } catch (RuntimeException | AssertionError e) {
      throw new AssertionError(query + "\n" + e.getMessage(), e);
    }
  }

  private static List<List<Object>> rowsOf(Statement duck, String query) {
    List<List<Object>> rows = new ArrayList<>();
    try (ResultSet result = duck.executeQuery(query)) {
      while (result.next()) {
        Object[] row = new Object[result.getMetaData().getColumnCount()];
        for (int i = 0; i < row.length; i++) {
          row[i] = result.getObject(i + 1);
        }
        rows.add(Arrays.asList(row));
      }
    } catch (SQLException e) {
      throw new AssertionError(query, e);
    }
    return rows;
  }

  /** The engines give numbers different types, and DuckDB rounds as it adds doubles. */
  private static List<String> shown(List<Object> row) {
    return row.stream()
        .map(
            value ->
                value instanceof Number number
                    ? new BigDecimal(number.toString())
                        .setScale(7, RoundingMode.HALF_UP)
                        .toPlainString()
                    : value instanceof String ? "'" + value + "'" : String.valueOf(value))
        .toList();
  }
}
