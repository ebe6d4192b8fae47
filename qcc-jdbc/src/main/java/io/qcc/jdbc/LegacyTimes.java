package io.qcc.jdbc;

import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.Temporal;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.Locale;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/**
 * Converts between {@code java.time} and the classes of {@code java.sql}, so that both show the
 * same day and time. It goes by a calendar's fields, since the old classes are Julian before 1582,
 * and have other offsets before 1900. Of a caller's calendar only the zone counts.
 */
@SuppressWarnings({"JavaUtilDate", "JavaInstantGetSecondsGetNano", "JavaLocalDateTimeGetNano"})
final class LegacyTimes {
  private static final int NANOS_PER_MILLI = 1_000_000;

  private LegacyTimes() {}

  static LocalDateTime toLocal(java.util.Date time, @Nullable Calendar zone) {
    Calendar fields = calendarIn(zone);
    fields.setTimeInMillis(time.getTime());
    int year = fields.get(Calendar.YEAR);
    // The days are added, since the Julian calendar has leap days that the Gregorian lacks.
    return LocalDate.of(
            fields.get(Calendar.ERA) == GregorianCalendar.BC ? 1 - year : year,
            fields.get(Calendar.MONTH) + 1,
            1)
        .plusDays(fields.get(Calendar.DAY_OF_MONTH) - 1L)
        .atTime(
            fields.get(Calendar.HOUR_OF_DAY),
            fields.get(Calendar.MINUTE),
            fields.get(Calendar.SECOND),
            toInstant(time).getNano());
  }

  /** {@link Date#toInstant} and {@link Time#toInstant} would throw. */
  static Instant toInstant(java.util.Date time) {
    return time instanceof Timestamp exact
        ? exact.toInstant()
        : Instant.ofEpochMilli(time.getTime());
  }

  /** Each of these three takes an instant, or a time on the clocks of the calendar's zone. */
  static Timestamp toTimestamp(Temporal time, @Nullable Calendar zone) {
    if (time instanceof Instant instant) {
      return Timestamp.from(instant);
    }
    LocalDateTime local = localOf(time, zone);
    Timestamp timestamp = new Timestamp(millisOf(local, zone));
    timestamp.setNanos(local.getNano());
    return timestamp;
  }

  static Date toDate(Temporal time, @Nullable Calendar zone) {
    return new Date(millisOf(localOf(time, zone).toLocalDate().atStartOfDay(), zone));
  }

  static Time toTime(Temporal time, @Nullable Calendar zone) {
    return new Time(millisOf(LocalDate.EPOCH.atTime(localOf(time, zone).toLocalTime()), zone));
  }

  private static LocalDateTime localOf(Temporal time, @Nullable Calendar zone) {
    return time instanceof Instant instant
        ? toLocal(Timestamp.from(instant), zone)
        : (LocalDateTime) time;
  }

  /** A time that the zone's clocks skip is moved forward by the length of the gap. */
  private static long millisOf(LocalDateTime time, @Nullable Calendar zone) {
    Calendar fields = calendarIn(zone);
    int year = time.getYear();
    fields.set(Calendar.ERA, year > 0 ? GregorianCalendar.AD : GregorianCalendar.BC);
    fields.set(
        year > 0 ? year : 1 - year,
        time.getMonthValue() - 1,
        time.getDayOfMonth(),
        time.getHour(),
        time.getMinute(),
        time.getSecond());
    return fields.getTimeInMillis() + time.getNano() / NANOS_PER_MILLI;
  }

  private static Calendar calendarIn(@Nullable Calendar zone) {
    Calendar calendar =
        new GregorianCalendar(
            zone == null ? TimeZone.getDefault() : zone.getTimeZone(), Locale.ROOT);
    calendar.clear();
    return calendar;
  }
}
