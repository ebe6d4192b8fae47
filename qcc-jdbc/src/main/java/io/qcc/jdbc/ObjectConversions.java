package io.qcc.jdbc;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Date;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.time.temporal.Temporal;
import java.util.Calendar;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What {@code getObject} gives for a value that is not null. */
final class ObjectConversions {
  private interface Conversion {
    Object apply(Object value) throws SQLException;
  }

  private static final Map<Class<?>, Conversion> BY_CLASS = new HashMap<>();

  static {
    add(ObjectConversions::toDefault, Object.class);
    add(Conversions::toText, String.class);
    add(Conversions::toBoolean, Boolean.class, boolean.class);
    add(
        value -> (byte) Conversions.toWhole(value, Byte.MIN_VALUE, Byte.MAX_VALUE),
        Byte.class,
        byte.class);
    add(
        value -> (short) Conversions.toWhole(value, Short.MIN_VALUE, Short.MAX_VALUE),
        Short.class,
        short.class);
    add(
        value -> (int) Conversions.toWhole(value, Integer.MIN_VALUE, Integer.MAX_VALUE),
        Integer.class,
        int.class);
    add(
        value -> Conversions.toWhole(value, Long.MIN_VALUE, Long.MAX_VALUE),
        Long.class,
        long.class);
    add(Conversions::toFloat, Float.class, float.class);
    add(Conversions::toDouble, Double.class, double.class);
    add(Conversions::toDecimal, BigDecimal.class);
    add(value -> Conversions.toDecimal(value).toBigInteger(), BigInteger.class);
    add(value -> value instanceof Number ? value : Conversions.toDecimal(value), Number.class);
    add(Conversions::toBytes, byte[].class);
    add(Conversions::toUuid, UUID.class);
    add(value -> TimeConversions.toLocal(value).toLocalDate(), LocalDate.class);
    add(
        value -> TimeConversions.toLocal(TimeConversions.toTimeOfDay(value)).toLocalTime(),
        LocalTime.class);
    add(TimeConversions::toLocal, LocalDateTime.class);
    add(TimeConversions::toInstant, Instant.class);
    add(TimeConversions::toOffset, OffsetDateTime.class);
    add(value -> TimeConversions.toOffset(value).toZonedDateTime(), ZonedDateTime.class);
    add(value -> toDate(value, null), Date.class);
    add(value -> toTime(value, null), Time.class);
    add(value -> toTimestamp(value, null), Timestamp.class);
    add(value -> java.util.Date.from(toTimestamp(value, null).toInstant()), java.util.Date.class);
    add(
        value -> new Calendar.Builder().setInstant(toTimestamp(value, null)).build(),
        Calendar.class);
  }

  private ObjectConversions() {}

  /** Returns the value as the class that JDBC names for its type. */
  static Object toDefault(Object value) throws SQLException {
    if (value instanceof LocalDate) {
      return toDate(value, null);
    } else if (value instanceof LocalDateTime) {
      return toTimestamp(value, null);
    } else if (value instanceof Instant) {
      return TimeConversions.toOffset(value);
    }
    return value instanceof byte[] bytes ? bytes.clone() : value;
  }

  @SuppressWarnings("unchecked") // Class.cast would refuse the box of a primitive.
  static <T> T to(Class<T> type, Object value) throws SQLException {
    Conversion conversion = BY_CLASS.get(type);
    if (conversion == null) {
      throw Conversions.mismatch(value, type.getName());
    }
    return (T) conversion.apply(value);
  }

  static Date toDate(Object value, @Nullable Calendar zone) throws SQLException {
    return LegacyTimes.toDate(inRange(TimeConversions.toTime(value)), zone);
  }

  static Time toTime(Object value, @Nullable Calendar zone) throws SQLException {
    return LegacyTimes.toTime(inRange(TimeConversions.toTimeOfDay(value)), zone);
  }

  static Timestamp toTimestamp(Object value, @Nullable Calendar zone) throws SQLException {
    return LegacyTimes.toTimestamp(inRange(TimeConversions.toTime(value)), zone);
  }

  /** The milliseconds of the old classes would overflow a little beyond this year. */
  private static Temporal inRange(Temporal time) throws SQLException {
    if (Math.abs(TimeConversions.toLocal(time).getYear()) > 290_000_000) {
      throw Failures.of("22008", time + " is out of range for the classes of java.sql");
    }
    return time;
  }

  private static void add(Conversion conversion, Class<?>... types) {
    for (Class<?> type : types) {
      BY_CLASS.put(type, conversion);
    }
  }
}
