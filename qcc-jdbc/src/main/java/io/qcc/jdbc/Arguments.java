package io.qcc.jdbc;

import java.io.InputStream;
import java.io.Reader;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Date;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZonedDateTime;
import java.util.Calendar;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Turns what a caller gives to {@code setObject} into a value for the store. */
final class Arguments {
  /** In place of a scale or a length. */
  static final int UNKNOWN = -1;

  private static final Set<Class<?>> TAKEN_AS_THEY_ARE =
      Set.of(
          Long.class,
          Integer.class,
          Double.class,
          BigDecimal.class,
          String.class,
          Boolean.class,
          LocalDate.class,
          LocalDateTime.class,
          Instant.class,
          UUID.class);

  private Arguments() {}

  static Object toValue(Object given) throws SQLException {
    if (TAKEN_AS_THEY_ARE.contains(given.getClass())) {
      return given;
    } else if (given instanceof Short || given instanceof Byte) {
      return ((Number) given).longValue();
    } else if (given instanceof Float) {
      return Double.valueOf(given.toString()); // So 0.1f stays 0.1.
    } else if (given instanceof BigInteger whole) {
      return new BigDecimal(whole);
    } else if (given instanceof Character) {
      return given.toString();
    } else if (given instanceof byte[] bytes) {
      return bytes.clone();
    }
    Object time = toTime(given);
    return time != null ? time : contentOf(given);
  }

  /** Does the same, and converts the value to one of {@link Types}. */
  static Object toValue(Object given, int type, int scaleOrLength) throws SQLException {
    if (given instanceof Reader reader) {
      return convert(
          Streams.text(reader, Math.max(scaleOrLength, Streams.TO_THE_END)), type, UNKNOWN);
    } else if (given instanceof InputStream stream) {
      return convert(
          Streams.bytes(stream, Math.max(scaleOrLength, Streams.TO_THE_END)), type, UNKNOWN);
    }
    boolean isTextOnly =
        given instanceof Time || given instanceof LocalTime || given instanceof Enum<?>;
    Object value = isTextOnly ? textOf(given) : toValue(given);
    if (given instanceof OffsetDateTime time && (type == Types.DATE || type == Types.TIMESTAMP)) {
      value = time.toLocalDateTime();
    } else if (value instanceof ZonedTimestamp time
        && type != Types.TIMESTAMP
        && type != Types.OTHER) {
      value = type == Types.TIMESTAMP_WITH_TIMEZONE ? time.instant() : time.local();
    }
    return convert(value, type, scaleOrLength);
  }

  private static Object convert(Object value, int type, int scale) throws SQLException {
    return switch (type) {
      case Types.BIT, Types.BOOLEAN -> Conversions.toBoolean(value);
      case Types.TINYINT -> Conversions.toWhole(value, Byte.MIN_VALUE, Byte.MAX_VALUE);
      case Types.SMALLINT -> Conversions.toWhole(value, Short.MIN_VALUE, Short.MAX_VALUE);
      case Types.INTEGER -> Conversions.toWhole(value, Integer.MIN_VALUE, Integer.MAX_VALUE);
      case Types.BIGINT -> Conversions.toWhole(value, Long.MIN_VALUE, Long.MAX_VALUE);
      case Types.REAL, Types.FLOAT, Types.DOUBLE -> Conversions.toDouble(value);
      case Types.DECIMAL, Types.NUMERIC ->
          scale < 0 ? Conversions.toDecimal(value) : Conversions.toDecimal(value, scale);
      case Types.CHAR,
          Types.VARCHAR,
          Types.LONGVARCHAR,
          Types.NCHAR,
          Types.NVARCHAR,
          Types.LONGNVARCHAR,
          Types.CLOB,
          Types.NCLOB ->
          Conversions.toText(value);
      case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB ->
          value instanceof UUID ? value : Conversions.toBytes(value);
      case Types.DATE -> TimeConversions.toLocal(value).toLocalDate();
      case Types.TIMESTAMP ->
          value instanceof ZonedTimestamp ? value : TimeConversions.toTime(value);
      case Types.TIMESTAMP_WITH_TIMEZONE -> TimeConversions.toInstant(value);
      case Types.OTHER, Types.JAVA_OBJECT -> value;
      default -> throw Failures.unsupported("The type " + type + " of java.sql.Types");
    };
  }

  private static String textOf(Object given) {
    return given instanceof Enum<?> constant ? constant.name() : given.toString();
  }

  private static @Nullable Object toTime(Object given) throws SQLException {
    if (given instanceof Time || given instanceof LocalTime || given instanceof OffsetTime) {
      throw Failures.unsupported("A time of day", "give a timestamp or a string");
    } else if (given instanceof Date date) {
      return LegacyTimes.toLocal(date, null).toLocalDate();
    } else if (given instanceof java.util.Date time) {
      return ZonedTimestamp.of(time, null);
    } else if (given instanceof Calendar calendar) {
      return ZonedTimestamp.of(new Timestamp(calendar.getTimeInMillis()), calendar);
    } else if (given instanceof OffsetDateTime time) {
      return time.toInstant();
    }
    return given instanceof ZonedDateTime time ? time.toInstant() : null;
  }

  private static Object contentOf(Object given) throws SQLException {
    if (given instanceof InputStream stream) {
      return Streams.bytes(stream, Streams.TO_THE_END);
    } else if (given instanceof Reader reader) {
      return Streams.text(reader, Streams.TO_THE_END);
    } else if (given instanceof Blob blob) {
      return Streams.bytes(blob.getBinaryStream(), Streams.TO_THE_END);
    } else if (given instanceof Clob clob) {
      return Streams.text(clob.getCharacterStream(), Streams.TO_THE_END);
    }
    throw Failures.unsupported("A parameter of " + given.getClass());
  }
}
