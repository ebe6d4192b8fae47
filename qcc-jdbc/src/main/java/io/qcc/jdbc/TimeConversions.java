package io.qcc.jdbc;

import java.sql.SQLException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.regex.Pattern;

/** Converts a value that is not null to a class of {@code java.time}, in UTC as the store does. */
final class TimeConversions {
  private static final DateTimeFormatter TEXT =
      new DateTimeFormatterBuilder()
          .append(DateTimeFormatter.ISO_LOCAL_DATE)
          .appendLiteral(' ')
          .append(DateTimeFormatter.ISO_LOCAL_TIME)
          .toFormatter(Locale.ROOT);

  /** A date, perhaps with a time, and that perhaps with an offset. */
  private static final DateTimeFormatter ANY_TIME =
      new DateTimeFormatterBuilder()
          .append(DateTimeFormatter.ISO_LOCAL_DATE)
          .optionalStart()
          .appendLiteral('T')
          .append(DateTimeFormatter.ISO_LOCAL_TIME)
          .optionalStart()
          .appendOffset("+HH:mm:ss", "Z")
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  private static final Pattern TIME_OF_DAY = Pattern.compile("[0-9]{2}:[0-9:.]+");

  private TimeConversions() {}

  /** Returns an {@link Instant} if the value names one, and else a {@link LocalDateTime}. */
  static Temporal toTime(Object value) throws SQLException {
    if (value instanceof LocalDateTime || value instanceof Instant) {
      return (Temporal) value;
    } else if (value instanceof LocalDate date) {
      return date.atStartOfDay();
    } else if (value instanceof String text) {
      return parse(text.strip());
    }
    throw Conversions.mismatch(value, "a date or a time");
  }

  /** Does the same, and also takes the text of a time with no date. */
  static Temporal toTimeOfDay(Object value) throws SQLException {
    return value instanceof String text && TIME_OF_DAY.matcher(text).matches()
        ? parse(LocalDate.EPOCH + "T" + text)
        : toTime(value);
  }

  static LocalDateTime toLocal(Object value) throws SQLException {
    Temporal time = toTime(value);
    try {
      return time instanceof Instant instant
          ? LocalDateTime.ofInstant(instant, ZoneOffset.UTC)
          : (LocalDateTime) time;
    } catch (DateTimeException e) {
      throw Failures.of("22008", time + " is out of range", e);
    }
  }

  static Instant toInstant(Object value) throws SQLException {
    return toLocal(value).toInstant(ZoneOffset.UTC);
  }

  static OffsetDateTime toOffset(Object value) throws SQLException {
    return toLocal(value).atOffset(ZoneOffset.UTC);
  }

  static String toText(LocalDateTime time) {
    return TEXT.format(time);
  }

  private static Temporal parse(String text) throws SQLException {
    try {
      TemporalAccessor time =
          ANY_TIME.parseBest(
              text.replace(' ', 'T'), Instant::from, LocalDateTime::from, LocalDate::from);
      return time instanceof LocalDate date ? date.atStartOfDay() : (Temporal) time;
    } catch (DateTimeException e) {
      throw Failures.of("22007", Failures.shown(text) + " is not a date or a time", e);
    }
  }
}
