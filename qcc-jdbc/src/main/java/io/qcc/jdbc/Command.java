package io.qcc.jdbc;

import io.qcc.store.Query;
import java.sql.SQLException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A statement with its values, ready to run. */
final class Command {
  private final ParsedSql sql;
  private final @Nullable Object[] values;
  private final KeyRequest keys;

  /** The array must not change until the command has run. */
  Command(ParsedSql sql, @Nullable Object[] values, KeyRequest keys) {
    this.sql = sql;
    this.values = values;
    this.keys = keys;
  }

  ParsedSql sql() {
    return sql;
  }

  KeyRequest keys() {
    return keys;
  }

  /** Where keys are asked for, the rows of RETURNING are those keys, and the outcome is a count. */
  boolean givesRows() {
    return sql.info().givesRows() && !givesKeys();
  }

  boolean givesKeys() {
    return keys.isWanted() && sql.info().changesRows();
  }

  void requireCount() throws SQLException {
    if (givesRows()) {
      throw Failures.of(
          "07003", "The statement gives rows, so it was not run: use executeQuery or execute");
    }
  }

  /** Whether the meaning of a value depends on the type of its place. */
  boolean needsTypes() {
    return Arrays.stream(values).anyMatch(ZonedTimestamp.class::isInstance);
  }

  @Nullable Object[] resolvedValues() {
    return ZonedTimestamp.resolve(values, sql.info());
  }

  Query toQuery() {
    return keys.applyTo(Query.of(sql.text(), resolvedValues()));
  }
}
