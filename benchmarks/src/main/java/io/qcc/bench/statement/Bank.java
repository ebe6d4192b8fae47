package io.qcc.bench.statement;

import java.sql.SQLException;
import java.util.List;

/** The tables of one {@link Layout} in one engine. */
interface Bank extends AutoCloseable {
  /** Runs a statement that has no result. */
  void execute(String sql);

  /** Commits some entries together, and returns once they are durable. Thread-safe. */
  void post(List<Entry> entries);

  /** Runs a query for entries, on one thread at a time. */
  List<Entry> query(String sql, Object[] parameters) throws SQLException;

  @Override
  void close() throws SQLException;
}
