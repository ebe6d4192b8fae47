package io.qcc.jdbc;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLType;
import java.sql.SQLWarning;
import org.jspecify.annotations.Nullable;

/** What a result that only moves forward, and cannot be changed, answers and refuses. */
abstract class ForwardOnlyCursor extends SelfWrapper implements ResultSet {
  abstract void requireOpen() throws SQLException;

  @Override
  public int getType() throws SQLException {
    requireOpen();
    return TYPE_FORWARD_ONLY;
  }

  @Override
  public int getConcurrency() throws SQLException {
    requireOpen();
    return CONCUR_READ_ONLY;
  }

  @Override
  public int getFetchDirection() throws SQLException {
    requireOpen();
    return FETCH_FORWARD;
  }

  @Override
  public @Nullable SQLWarning getWarnings() throws SQLException {
    requireOpen();
    return null;
  }

  @Override
  public boolean rowUpdated() throws SQLException {
    requireOpen();
    return false;
  }

  @Override
  public boolean rowInserted() throws SQLException {
    requireOpen();
    return false;
  }

  @Override
  public boolean rowDeleted() throws SQLException {
    requireOpen();
    return false;
  }

  @Override
  public void clearWarnings() throws SQLException {
    requireOpen();
  }

  @Override
  public void setFetchDirection(int direction) throws SQLException {
    requireOpen();
    if (direction != FETCH_FORWARD) {
      throw notScrollable();
    }
  }

  @Override
  public String getCursorName() throws SQLException {
    throw refused("A named cursor");
  }

  @Override
  public void beforeFirst() throws SQLException {
    throw notScrollable();
  }

  @Override
  public void afterLast() throws SQLException {
    throw notScrollable();
  }

  @Override
  public boolean first() throws SQLException {
    throw notScrollable();
  }

  @Override
  public boolean last() throws SQLException {
    throw notScrollable();
  }

  @Override
  public boolean absolute(int row) throws SQLException {
    throw notScrollable();
  }

  @Override
  public boolean relative(int rows) throws SQLException {
    throw notScrollable();
  }

  @Override
  public boolean previous() throws SQLException {
    throw notScrollable();
  }

  @Override
  public void insertRow() throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateRow() throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void deleteRow() throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void refreshRow() throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void cancelRowUpdates() throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void moveToInsertRow() throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void moveToCurrentRow() throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateObject(int index, Object value, SQLType type) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateObject(int index, Object value, SQLType type, int scaleOrLength)
      throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateObject(String label, Object value, SQLType type) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateObject(String label, Object value, SQLType type, int scaleOrLength)
      throws SQLException {
    throw notUpdatable();
  }

  final SQLException refused(String what) throws SQLException {
    requireOpen();
    return Failures.unsupported(what);
  }

  final SQLException notUpdatable() throws SQLException {
    return refused("Changing a result");
  }

  private SQLException notScrollable() throws SQLException {
    return refused("Any move but to the next row");
  }
}
