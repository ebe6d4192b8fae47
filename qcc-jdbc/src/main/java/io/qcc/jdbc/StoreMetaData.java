package io.qcc.jdbc;

import java.sql.DatabaseMetaData;
import java.sql.SQLException;

/** What a store tells of itself. */
final class StoreMetaData {
  private StoreMetaData() {}

  @SuppressWarnings("DoNotCallSuggester")
  static DatabaseMetaData of(StoreConnection connection) throws SQLException {
    throw Failures.unsupported("DatabaseMetaData");
  }
}
