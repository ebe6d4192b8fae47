package io.qcc.jdbc;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** The limits and hints of a statement. */
abstract class StatementSettings extends SelfWrapper implements Statement {
  final StoreConnection connection;
  final int holdability;

  /** Each of these three is 0 if there is no limit. */
  long maxRows;

  int maxFieldSize;
  int timeoutSeconds;

  int fetchSize;
  boolean translatesEscapes = true;
  boolean closesOnCompletion;
  boolean poolable;
  private int fetchDirection = ResultSet.FETCH_FORWARD;

  StatementSettings(StoreConnection connection, int holdability) {
    this.connection = connection;
    this.holdability = holdability;
  }

  abstract void requireOpen() throws SQLException;

  @Override
  public Connection getConnection() throws SQLException {
    requireOpen();
    return connection;
  }

  @Override
  public int getMaxFieldSize() throws SQLException {
    requireOpen();
    return maxFieldSize;
  }

  @Override
  public void setMaxFieldSize(int max) throws SQLException {
    requireOpen();
    Failures.requireNotNegative(max, "A size");
    maxFieldSize = max;
  }

  @Override
  public int getMaxRows() throws SQLException {
    return (int) Math.min(getLargeMaxRows(), Integer.MAX_VALUE);
  }

  @Override
  public void setMaxRows(int max) throws SQLException {
    setLargeMaxRows(max);
  }

  @Override
  public long getLargeMaxRows() throws SQLException {
    requireOpen();
    return maxRows;
  }

  @Override
  public void setLargeMaxRows(long max) throws SQLException {
    requireOpen();
    Failures.requireNotNegative(max, "A number of rows");
    maxRows = max;
  }

  @Override
  public int getQueryTimeout() throws SQLException {
    requireOpen();
    return timeoutSeconds;
  }

  @Override
  public void setQueryTimeout(int seconds) throws SQLException {
    requireOpen();
    Failures.requireNotNegative(seconds, "A time-out");
    timeoutSeconds = seconds;
  }

  @Override
  public void setEscapeProcessing(boolean enable) throws SQLException {
    requireOpen();
    translatesEscapes = enable;
  }

  @Override
  public int getFetchDirection() throws SQLException {
    requireOpen();
    return fetchDirection;
  }

  @Override
  public void setFetchDirection(int direction) throws SQLException {
    requireOpen();
    if (direction != ResultSet.FETCH_FORWARD
        && direction != ResultSet.FETCH_REVERSE
        && direction != ResultSet.FETCH_UNKNOWN) {
      throw Failures.invalidArgument(direction + " is not a direction of ResultSet");
    }
    fetchDirection = direction;
  }

  @Override
  public int getFetchSize() throws SQLException {
    requireOpen();
    return fetchSize;
  }

  @Override
  public void setFetchSize(int rows) throws SQLException {
    requireOpen();
    Failures.requireNotNegative(rows, "A number of rows");
    fetchSize = rows;
  }

  @Override
  public int getResultSetConcurrency() throws SQLException {
    requireOpen();
    return ResultSet.CONCUR_READ_ONLY;
  }

  @Override
  public int getResultSetType() throws SQLException {
    requireOpen();
    return ResultSet.TYPE_FORWARD_ONLY;
  }

  @Override
  public int getResultSetHoldability() throws SQLException {
    requireOpen();
    return holdability;
  }

  @Override
  public boolean isPoolable() throws SQLException {
    requireOpen();
    return poolable;
  }

  @Override
  public void setPoolable(boolean poolable) throws SQLException {
    requireOpen();
    this.poolable = poolable;
  }

  @Override
  public void closeOnCompletion() throws SQLException {
    requireOpen();
    closesOnCompletion = true;
  }

  @Override
  public boolean isCloseOnCompletion() throws SQLException {
    requireOpen();
    return closesOnCompletion;
  }

  @Override
  public @Nullable SQLWarning getWarnings() throws SQLException {
    requireOpen();
    return null;
  }

  @Override
  public void clearWarnings() throws SQLException {
    requireOpen();
  }

  @Override
  public void setCursorName(String name) throws SQLException {
    requireOpen();
    throw Failures.unsupported("A named cursor");
  }

  /** The inherited method refuses a name with a quote in it, which the store allows. */
  @Override
  public String enquoteIdentifier(String identifier, boolean alwaysQuote) throws SQLException {
    if (identifier.isEmpty() || identifier.indexOf('\0') >= 0) {
      throw Failures.of("42602", "A name cannot be empty, or hold the character 0");
    } else if (!alwaysQuote && isSimpleIdentifier(identifier)) {
      return identifier;
    }
    boolean inQuotes =
        identifier.length() > 2 && identifier.startsWith("\"") && identifier.endsWith("\"");
    boolean wellQuoted =
        inQuotes
            && !identifier.substring(1, identifier.length() - 1).replace("\"\"", "").contains("\"");
    return wellQuoted ? identifier : '"' + identifier.replace("\"", "\"\"") + '"';
  }

  /** Every string is Unicode, and the store refuses the prefix N. */
  @Override
  public String enquoteNCharLiteral(String value) throws SQLException {
    return enquoteLiteral(value);
  }
}
