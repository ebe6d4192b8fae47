package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;

/** DuckDB, as the judge of a result's types and rows. */
final class Oracle implements AutoCloseable {
  private static final int WIDEST_PRECISION = 38;

  private final Connection connection = DriverManager.getConnection("jdbc:duckdb:");

  Oracle() throws SQLException {
    // Its optimizer finds rows for "x in (3, null) and x in (6, 0)".
    change("pragma disable_optimizer");
  }

  /** Returns the number of rows changed. */
  long change(String sql) {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
      return statement.getUpdateCount();
    } catch (SQLException e) {
      throw new AssertionError(sql, e);
    }
  }

  void assertAgrees(String query, List<Schema.Field> columns, List<List<Object>> rows)
      throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet expected = statement.executeQuery(query)) {
      assertThat(columns).hasSize(expected.getMetaData().getColumnCount());
      for (int i = 0; i < columns.size(); i++) {
        assertThat(columns.get(i).type())
            .as("the type of column %d", i + 1)
            .isIn(typesOf(expected.getMetaData(), i + 1));
      }
      int count = 0;
      for (; expected.next(); count++) {
        for (int i = 0; count < rows.size() && i < columns.size(); i++) {
          Object wanted = expected.getObject(i + 1);
          if (!isSame(rows.get(count).get(i), wanted)) {
            throw new AssertionError(
                "Row %d is %s, but column %d should be %s"
                    .formatted(count + 1, rows.get(count), i + 1, wanted));
          }
        }
      }
      assertThat(rows.size()).as("the number of rows").isEqualTo(count);
    }
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }

  /**
   * QCC has one type of integer. Where DuckDB gives its widest exact types, QCC may give NUMERIC.
   */
  private static List<Type> typesOf(ResultSetMetaData columns, int column) throws SQLException {
    String name = columns.getColumnTypeName(column).replaceFirst("\\(.*", "");
    return switch (name) {
      case "INTEGER", "BIGINT" -> List.of(Type.INTEGER);
      case "HUGEINT" -> List.of(Type.NUMERIC);
      case "DECIMAL" ->
          columns.getPrecision(column) == WIDEST_PRECISION
              ? List.of(Type.NUMERIC, Type.decimal(columns.getScale(column)))
              : List.of(Type.decimal(columns.getScale(column)));
      case "DOUBLE" -> List.of(Type.DOUBLE);
      case "BOOLEAN" -> List.of(Type.BOOLEAN);
      case "VARCHAR" -> List.of(Type.STRING);
      case "DATE" -> List.of(Type.DATE);
      default -> throw new AssertionError("No type is known for " + name);
    };
  }

  /** Exact numbers must be equal. Doubles need only be close, since DuckDB rounds as it adds. */
  private static boolean isSame(Object actual, Object wanted) {
    if (actual instanceof Double one && wanted instanceof Double other) {
      return Math.abs(one - other) <= 1e-10 * Math.max(1000, Math.abs(other));
    } else if (actual instanceof Number && wanted instanceof Number && !actual.equals(wanted)) {
      return new BigDecimal(actual.toString()).compareTo(new BigDecimal(wanted.toString())) == 0;
    }
    return Objects.equals(actual, wanted);
  }
}
