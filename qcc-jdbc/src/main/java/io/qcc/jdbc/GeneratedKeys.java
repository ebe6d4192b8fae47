package io.qcc.jdbc;

import io.qcc.store.Result;
import io.qcc.store.schema.Schema;
import java.sql.ResultSet;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys of one execution or batch, in the order of its rows. */
final class GeneratedKeys {
  private final List<List<@Nullable Object>> rows = new ArrayList<>();
  private List<Schema.Field> columns = List.of();
  private @Nullable StoreResultSet reader;

  void add(Result outcome) {
    columns = outcome.columns();
    outcome.forEach(rows::add);
  }

  /** Returns them from the first, and closes the result that was returned before. */
  ResultSet open(StatementRunner statement) {
    close();
    reader = new StoreResultSet(statement, StoreResultSetMetaData.of(columns), rows.iterator());
    return reader;
  }

  boolean isBeingRead() {
    return reader != null && !reader.isClosed();
  }

  void close() {
    if (reader != null) {
      reader.release();
    }
  }
}
