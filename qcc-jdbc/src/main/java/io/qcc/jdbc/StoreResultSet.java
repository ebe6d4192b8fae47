package io.qcc.jdbc;

import io.qcc.store.Result;
import io.qcc.store.StatementInfo;
import io.qcc.store.failure.QueryCancelledException;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A cursor that moves forward over rows, which the store may compute only as they are read. */
final class StoreResultSet extends GettersByLabel {
  /** Null for the results of metadata. */
  private final @Nullable StatementRunner statement;

  /** Null if the rows are all in memory, and need no lock and no closing. */
  private final @Nullable Result source;

  /** Null unless the rows are a statement's own. */
  private final @Nullable StatementInfo info;

  private final StoreResultSetMetaData metaData;
  private final Iterator<? extends List<?>> rows;
  private final long maxRows;
  private final int maxFieldSize;

  /** Null before the first row, and after the last. */
  private @Nullable List<?> row;

  /** Made at the first request, since {@code metaData} may serve other statements too. */
  private @Nullable ResultSetMetaData tracedMetaData;

  private long rowsRead;
  private boolean ended;
  private boolean closed;
  private boolean wasNull;
  private int fetchSize;

  /** Takes over the result of a statement. */
  StoreResultSet(
      StatementRunner statement,
      @Nullable StatementInfo info,
      StoreResultSetMetaData metaData,
      Result source) {
    this.info = info;
    this.statement = statement;
    this.source = source;
    this.metaData = metaData;
    this.rows = source.iterator();
    this.maxRows = statement.maxRows > 0 ? statement.maxRows : Long.MAX_VALUE;
    this.maxFieldSize = statement.maxFieldSize;
    this.fetchSize = statement.fetchSize;
  }

  StoreResultSet(
      @Nullable StatementRunner statement,
      StoreResultSetMetaData metaData,
      Iterator<? extends List<?>> rows) {
    this.statement = statement;
    this.source = null;
    this.info = null;
    this.metaData = metaData;
    this.rows = rows;
    this.maxRows = Long.MAX_VALUE;
    this.maxFieldSize = 0;
  }

  /** Returns a result that no statement has made. */
  static ResultSet of(List<ResultColumn> columns, List<? extends List<?>> rows) {
    return new StoreResultSet(null, new StoreResultSetMetaData(columns, null), rows.iterator());
  }

  @Override
  public boolean next() throws SQLException {
    return look(true);
  }

  @Override
  public boolean isBeforeFirst() throws SQLException {
    requireOpen();
    return rowsRead == 0 && look(false);
  }

  @Override
  public boolean isAfterLast() throws SQLException {
    requireOpen();
    return rowsRead > 0 && row == null;
  }

  @Override
  public boolean isFirst() throws SQLException {
    requireOpen();
    return rowsRead == 1 && row != null;
  }

  @Override
  public boolean isLast() throws SQLException {
    requireOpen();
    return row != null && !look(false);
  }

  @Override
  public int getRow() throws SQLException {
    requireOpen();
    return row == null ? 0 : StatementRunner.narrow(rowsRead);
  }

  @Override
  public boolean wasNull() throws SQLException {
    requireOpen();
    return wasNull;
  }

  @Override
  public int findColumn(String label) throws SQLException {
    requireOpen();
    return metaData.indexOf(label);
  }

  @Override
  public ResultSetMetaData getMetaData() throws SQLException {
    requireOpen();
    if (tracedMetaData == null) {
      tracedMetaData = info == null ? metaData : metaData.tracedIn(info);
    }
    return tracedMetaData;
  }

  @Override
  public @Nullable Statement getStatement() throws SQLException {
    requireOpen();
    return statement;
  }

  @Override
  public int getHoldability() throws SQLException {
    requireOpen();
    return statement == null || source == null ? HOLD_CURSORS_OVER_COMMIT : statement.holdability;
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
  public boolean isClosed() {
    return closed || (statement != null && statement.isClosed());
  }

  @Override
  public void close() {
    if (statement == null) {
      release();
    } else if (!closed) {
      statement.connection.lockFor(statement);
      try {
        release();
      } finally {
        statement.connection.unlock();
      }
      statement.onResultClosed();
    }
  }

  /** Closes it and not its statement. The caller holds the connection's lock, if there is one. */
  void release() {
    closed = true;
    end();
  }

  @Override
  void requireOpen() throws SQLException {
    if (isClosed()) {
      throw Failures.of("24000", "The result is closed");
    }
  }

  @Override
  @Nullable Object value(int index) throws SQLException {
    requireOpen();
    List<?> values = row;
    if (values == null) {
      throw Failures.of(
          "24000", ended ? "There are no more rows" : "There is no row yet: call next");
    } else if (index < 1 || index > values.size()) {
      throw Failures.noSuchIndex("column", index, values.size());
    }
    Object value = values.get(index - 1);
    wasNull = value == null;
    return maxFieldSize == 0 ? value : truncated(value);
  }

  /** Returns whether another row follows, and moves there if told to. */
  private boolean look(boolean move) throws SQLException {
    if (statement == null || source == null) {
      return step(move);
    }
    statement.connection.lockFor(statement);
    try {
      // The store would not notice a cancel while it hands out the rows that it has computed.
      if (statement.isCancelled() && !ended && !isClosed()) {
        throw new QueryCancelledException();
      }
      return step(move);
    } catch (RuntimeException e) {
      release(); // A later call must not take the failure for the end of the rows.
      throw Failures.of(e);
    } finally {
      statement.connection.unlock();
    }
  }

  private boolean step(boolean move) throws SQLException {
    requireOpen();
    boolean more = !ended && rowsRead < maxRows && rows.hasNext();
    if (move && more) {
      row = rows.next();
      rowsRead++;
    } else if (move) {
      end();
    }
    return more;
  }

  private void end() {
    row = null;
    ended = true;
    if (source != null) {
      source.close();
    }
  }

  /** A string is cut by its characters, and never within a surrogate pair. */
  private @Nullable Object truncated(@Nullable Object value) {
    if (value instanceof String text && text.length() > maxFieldSize) {
      return text.substring(
          0, maxFieldSize - (Character.isLowSurrogate(text.charAt(maxFieldSize)) ? 1 : 0));
    }
    return value instanceof byte[] bytes && bytes.length > maxFieldSize
        ? Arrays.copyOf(bytes, maxFieldSize)
        : value;
  }
}
