package io.qcc.jdbc;

import io.qcc.store.StatementInfo;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.schema.Schema;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The origins of a result's columns. Few callers want them, so they are found at the first request,
 * in the schema of that moment. They are unknown if the statement no longer has those columns.
 */
final class ResultOrigins {
  private final StatementInfo info;
  private final List<ResultColumn> columns;
  private @Nullable List<Optional<StatementInfo.Origin>> found;

  ResultOrigins(StatementInfo info, List<ResultColumn> columns) {
    this.info = info;
    this.columns = columns;
  }

  /** The index counts from 1, and must be in range. */
  Optional<StatementInfo.Origin> of(int index) throws SQLException {
    found = found != null ? found : find();
    return found.isEmpty() ? Optional.empty() : found.get(index - 1);
  }

  /** No origin depends on a parameter, and NULL suits the place of each. */
  private List<Optional<StatementInfo.Origin>> find() throws SQLException {
    Object[] nulls = new Object[info.parameterCount()];
    try {
      List<String> labels = info.columns(nulls).stream().map(Schema.Field::name).toList();
      List<Optional<StatementInfo.Origin>> origins = info.origins(nulls);
      boolean unchanged =
          origins.size() == columns.size()
              && labels.equals(columns.stream().map(ResultColumn::name).toList());
      return unchanged ? origins : List.of();
    } catch (RuntimeException e) {
      if (e instanceof SqlFailure refusal && refusal.sqlState().startsWith("42")) {
        return List.of();
      }
      throw Failures.of(e);
    }
  }
}
