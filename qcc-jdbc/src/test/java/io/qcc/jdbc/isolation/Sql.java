package io.qcc.jdbc.isolation;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTransactionRollbackException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs statements through JDBC, and gives their outcomes as text that can be compared. */
final class Sql {
  static final String CONFLICT = "failure 40001";

  private Sql() {}

  /** Returns the rows, the count, or the SQLSTATE. Without ORDER BY, the rows are sorted here. */
  static String outcome(Connection connection, String sql) {
    try (Statement statement = connection.createStatement()) {
      if (!statement.execute(sql)) {
        return "count " + statement.getUpdateCount();
      }
      ResultSet result = statement.getResultSet();
      List<List<Object>> rows = new ArrayList<>();
      while (result.next()) {
        List<Object> row = new ArrayList<>();
        for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
          row.add(result.getObject(column));
        }
        rows.add(row);
      }
      return textOf(sql, rows);
    } catch (SQLException e) {
      return failure(e.getSQLState());
    }
  }

  static String textOf(String sql, List<List<Object>> rows) {
    Stream<String> lines = rows.stream().map(Object::toString);
    return (sql.contains("order by") ? lines : lines.sorted()).toList().toString();
  }

  /** H2 has states of its own for a broken check and a missing parent. */
  static String failure(String state) {
    return "failure " + Map.of("23513", "23514", "23506", "23503").getOrDefault(state, state);
  }

  /** Commits, and returns false for a conflict. */
  static boolean commits(Connection connection) throws SQLException {
    try {
      connection.commit();
      return true;
    } catch (SQLTransactionRollbackException e) {
      assertThat(e.getSQLState()).isEqualTo("40001");
      return false;
    }
  }
}
