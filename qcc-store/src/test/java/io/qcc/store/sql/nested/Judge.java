package io.qcc.store.sql.nested;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * DuckDB, as the judge of nested queries. It refuses about one in thirty, some with an internal
 * error, and those are left out.
 */
final class Judge implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 10;

  private final Connection connection =
      DriverManager.getConnection("jdbc:duckdb:;disable_database_invalidation=true;threads=1");

  Judge() throws SQLException {}

  /** Without its optimizer it is right more often, but too slow for large tables. */
  Optional<Answer> answer(String query, boolean optimized) {
    try (Statement statement = newStatement(optimized)) {
      return Optional.of(Answer.of(statement.executeQuery(Wording.forOracle(query))));
    } catch (SQLException refused) {
      return Optional.empty();
    }
  }

  /** Returns the number of rows changed, unless it refuses. */
  OptionalLong change(String sql, boolean optimized) {
    try (Statement statement = newStatement(optimized)) {
      statement.execute(Wording.forOracle(sql));
      return OptionalLong.of(statement.getUpdateCount());
    } catch (SQLException refused) {
      return OptionalLong.empty();
    }
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }

  private Statement newStatement(boolean optimized) throws SQLException {
    Statement statement = connection.createStatement();
    statement.execute(optimized ? "pragma enable_optimizer" : "pragma disable_optimizer");
    statement.setQueryTimeout(PATIENCE_SECONDS);
    return statement;
  }
}
