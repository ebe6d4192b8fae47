package io.qcc.jdbc;

import java.io.InputStream;
import java.io.Reader;
import java.math.BigDecimal;
import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Date;
import java.sql.NClob;
import java.sql.Ref;
import java.sql.RowId;
import java.sql.SQLException;
import java.sql.SQLXML;
import java.sql.Time;
import java.sql.Timestamp;

/** Refuses each change to a column that is given by its number. */
abstract class UpdatersByIndex extends ForwardOnlyCursor {
  @Override
  public void updateNull(int index) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateBoolean(int index, boolean value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateByte(int index, byte value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateShort(int index, short value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateInt(int index, int value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateLong(int index, long value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateFloat(int index, float value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateDouble(int index, double value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateBigDecimal(int index, BigDecimal value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateString(int index, String value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateNString(int index, String value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateBytes(int index, byte[] value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateDate(int index, Date value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateTime(int index, Time value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateTimestamp(int index, Timestamp value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateRef(int index, Ref value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateArray(int index, Array value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateRowId(int index, RowId value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateSQLXML(int index, SQLXML value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateBlob(int index, Blob value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateClob(int index, Clob value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateNClob(int index, NClob value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateAsciiStream(int index, InputStream value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateAsciiStream(int index, InputStream value, int length) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateAsciiStream(int index, InputStream value, long length) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateBinaryStream(int index, InputStream value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateBinaryStream(int index, InputStream value, int length) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateBinaryStream(int index, InputStream value, long length) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateCharacterStream(int index, Reader value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateCharacterStream(int index, Reader value, int length) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateCharacterStream(int index, Reader value, long length) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateNCharacterStream(int index, Reader value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateNCharacterStream(int index, Reader value, long length) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateBlob(int index, InputStream value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateBlob(int index, InputStream value, long length) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateClob(int index, Reader value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateClob(int index, Reader value, long length) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateNClob(int index, Reader value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateNClob(int index, Reader value, long length) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateObject(int index, Object value) throws SQLException {
    throw notUpdatable();
  }

  @Override
  public void updateObject(int index, Object value, int scaleOrLength) throws SQLException {
    throw notUpdatable();
  }
}
