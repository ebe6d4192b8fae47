package io.qcc.jdbc;

import java.sql.ParameterMetaData;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A statement with its parameters. The store keeps its plan, by its text. */
final class StorePreparedStatement extends ParameterSetters {
  private static final Object UNSET = new Object();

  private final ParsedSql sql;
  private final @Nullable Object[] values;

  /** It shares the values, which each execution copies at its start. */
  private final Command command;

  private @Nullable ParameterMetaData parameterMetaData;

  StorePreparedStatement(
      StoreConnection connection, int holdability, ParsedSql sql, KeyRequest keys) {
    super(connection, holdability);
    this.sql = sql;
    this.values = new Object[sql.info().parameterCount()];
    this.command = new Command(sql, values, keys);
    this.poolable = true;
    Arrays.fill(values, UNSET);
  }

  @Override
  public ResultSet executeQuery() throws SQLException {
    return runQuery(toRun());
  }

  @Override
  public int executeUpdate() throws SQLException {
    return narrow(executeLargeUpdate());
  }

  @Override
  public long executeLargeUpdate() throws SQLException {
    return runUpdate(toRun());
  }

  @Override
  public boolean execute() throws SQLException {
    return run(toRun()) != null;
  }

  @Override
  public void addBatch() throws SQLException {
    requireValues();
    addToBatch(new Command(sql, values.clone(), command.keys()));
  }

  @Override
  public void clearParameters() throws SQLException {
    requireOpen();
    Arrays.fill(values, UNSET);
  }

  /** A parameter that has no value yet counts as NULL. */
  @Override
  public @Nullable ResultSetMetaData getMetaData() throws SQLException {
    requireOpen();
    if (!command.givesRows()) {
      return null;
    }
    connection.learnTablesOf(sql);
    @Nullable Object[] known =
        Arrays.stream(values).map(value -> value == UNSET ? null : value).toArray();
    try {
      StoreResultSetMetaData columns =
          StoreResultSetMetaData.of(sql.info().columns(ZonedTimestamp.resolve(known, sql.info())));
      return connection.cluster != null ? columns : columns.tracedIn(sql.info());
    } catch (RuntimeException e) {
      throw Failures.of(e);
    }
  }

  @Override
  public ParameterMetaData getParameterMetaData() throws SQLException {
    requireOpen();
    if (parameterMetaData == null) {
      connection.learnTablesOf(sql);
      parameterMetaData = new StoreParameterMetaData(sql.info());
    }
    return parameterMetaData;
  }

  @Override
  public String toString() {
    return sql.text();
  }

  @Override
  void set(int index, @Nullable Object value) throws SQLException {
    requireOpen();
    if (index < 1 || index > values.length) {
      throw Failures.noSuchIndex("parameter", index, values.length);
    }
    values[index - 1] = value;
  }

  @Override
  Command command(String other, KeyRequest keys) throws SQLException {
    requireOpen();
    throw Failures.of("42809", "A prepared statement takes no other SQL: use createStatement");
  }

  private void requireValues() throws SQLException {
    requireOpen();
    for (int i = 0; i < values.length; i++) {
      if (values[i] == UNSET) {
        throw Failures.of("07001", "Parameter " + (i + 1) + " has no value");
      }
    }
  }

  private Command toRun() throws SQLException {
    try {
      requireValues();
      return command;
    } catch (SQLException e) {
      throw refuse(e);
    }
  }
}
