package io.qcc.jdbc;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.math.BigDecimal;
import java.net.URL;
import java.nio.charset.StandardCharsets;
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
import java.util.Calendar;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gives a column of the present row as the class that each getter names. */
abstract class GettersByIndex extends UpdatersByLabel {
  /** Returns a value of the present row as the store gave it, and notes whether it is NULL. */
  abstract @Nullable Object value(int index) throws SQLException;

  @Override
  public @Nullable String getString(int index) throws SQLException {
    Object value = value(index);
    return value == null ? null : Conversions.toText(value);
  }

  @Override
  public @Nullable String getNString(int index) throws SQLException {
    return getString(index);
  }

  @Override
  public boolean getBoolean(int index) throws SQLException {
    Object value = value(index);
    return value != null && Conversions.toBoolean(value);
  }

  @Override
  public byte getByte(int index) throws SQLException {
    Object value = value(index);
    return value == null ? 0 : (byte) Conversions.toWhole(value, Byte.MIN_VALUE, Byte.MAX_VALUE);
  }

  @Override
  public short getShort(int index) throws SQLException {
    Object value = value(index);
    return value == null ? 0 : (short) Conversions.toWhole(value, Short.MIN_VALUE, Short.MAX_VALUE);
  }

  @Override
  public int getInt(int index) throws SQLException {
    Object value = value(index);
    return value == null
        ? 0
        : (int) Conversions.toWhole(value, Integer.MIN_VALUE, Integer.MAX_VALUE);
  }

  @Override
  public long getLong(int index) throws SQLException {
    Object value = value(index);
    return value == null ? 0 : Conversions.toWhole(value, Long.MIN_VALUE, Long.MAX_VALUE);
  }

  @Override
  public float getFloat(int index) throws SQLException {
    Object value = value(index);
    return value == null ? 0 : Conversions.toFloat(value);
  }

  @Override
  public double getDouble(int index) throws SQLException {
    Object value = value(index);
    return value == null ? 0 : Conversions.toDouble(value);
  }

  @Override
  public @Nullable BigDecimal getBigDecimal(int index) throws SQLException {
    Object value = value(index);
    return value == null ? null : Conversions.toDecimal(value);
  }

  @Override
  @Deprecated
  public @Nullable BigDecimal getBigDecimal(int index, int scale) throws SQLException {
    Object value = value(index);
    return value == null ? null : Conversions.toDecimal(value, scale);
  }

  @Override
  public byte @Nullable [] getBytes(int index) throws SQLException {
    Object value = value(index);
    return value == null ? null : Conversions.toBytes(value);
  }

  @Override
  public @Nullable Date getDate(int index) throws SQLException {
    return getDate(index, null);
  }

  @Override
  public @Nullable Date getDate(int index, @Nullable Calendar calendar) throws SQLException {
    Object value = value(index);
    return value == null ? null : ObjectConversions.toDate(value, calendar);
  }

  @Override
  public @Nullable Time getTime(int index) throws SQLException {
    return getTime(index, null);
  }

  @Override
  public @Nullable Time getTime(int index, @Nullable Calendar calendar) throws SQLException {
    Object value = value(index);
    return value == null ? null : ObjectConversions.toTime(value, calendar);
  }

  @Override
  public @Nullable Timestamp getTimestamp(int index) throws SQLException {
    return getTimestamp(index, null);
  }

  @Override
  public @Nullable Timestamp getTimestamp(int index, @Nullable Calendar calendar)
      throws SQLException {
    Object value = value(index);
    return value == null ? null : ObjectConversions.toTimestamp(value, calendar);
  }

  @Override
  public @Nullable Object getObject(int index) throws SQLException {
    Object value = value(index);
    return value == null ? null : ObjectConversions.toDefault(value);
  }

  @Override
  public @Nullable Object getObject(int index, @Nullable Map<String, Class<?>> map)
      throws SQLException {
    if (map != null && !map.isEmpty()) {
      throw refused("A map of user-defined types");
    }
    return getObject(index);
  }

  @Override
  public <T> @Nullable T getObject(int index, Class<T> type) throws SQLException {
    Object value = value(index);
    if (Failures.required(type, "The class").isPrimitive() && value == null) {
      throw Failures.of("22002", "Column " + index + " is NULL, which no " + type + " can hold");
    }
    return value == null ? null : ObjectConversions.to(type, value);
  }

  @Override
  public @Nullable InputStream getAsciiStream(int index) throws SQLException {
    String text = getString(index);
    return text == null ? null : new ByteArrayInputStream(text.getBytes(StandardCharsets.US_ASCII));
  }

  @Override
  public @Nullable InputStream getBinaryStream(int index) throws SQLException {
    byte[] bytes = getBytes(index);
    return bytes == null ? null : new ByteArrayInputStream(bytes);
  }

  @Override
  public @Nullable Reader getCharacterStream(int index) throws SQLException {
    String text = getString(index);
    return text == null ? null : new StringReader(text);
  }

  @Override
  public @Nullable Reader getNCharacterStream(int index) throws SQLException {
    return getCharacterStream(index);
  }

  @Override
  @Deprecated
  public InputStream getUnicodeStream(int index) throws SQLException {
    throw refused("getUnicodeStream");
  }

  @Override
  public Blob getBlob(int index) throws SQLException {
    throw refused("A Blob");
  }

  @Override
  public Clob getClob(int index) throws SQLException {
    throw refused("A Clob");
  }

  @Override
  public NClob getNClob(int index) throws SQLException {
    throw refused("An NClob");
  }

  @Override
  public Ref getRef(int index) throws SQLException {
    throw refused("A Ref");
  }

  @Override
  public Array getArray(int index) throws SQLException {
    throw refused("An array");
  }

  @Override
  public URL getURL(int index) throws SQLException {
    throw refused("A DATALINK");
  }

  @Override
  public RowId getRowId(int index) throws SQLException {
    throw refused("A RowId");
  }

  @Override
  public SQLXML getSQLXML(int index) throws SQLException {
    throw refused("XML");
  }
}
