package io.qcc.store.query;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalUnit;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** The operations on dates and timestamps. A week starts on Monday, as in ISO 8601. */
final class Times {
  private static final int WORK_PER_DIRECTIVE = 256;
  private static final Pattern DIRECTIVE = Pattern.compile("%(.?)");
  private static final Map<String, String> PATTERNS =
      Map.ofEntries(
          Map.entry("Y", "uuuu"),
          Map.entry("y", "uu"),
          Map.entry("m", "MM"),
          Map.entry("d", "dd"),
          Map.entry("H", "HH"),
          Map.entry("M", "mm"),
          Map.entry("S", "ss"),
          Map.entry("j", "DDD"),
          Map.entry("b", "MMM"),
          Map.entry("B", "MMMM"),
          Map.entry("a", "EEE"),
          Map.entry("A", "EEEE"),
          Map.entry("%", "'%'"));

  private Times() {}

  static Object apply(Op op, Object[] args, Type type, Meter meter) {
    if (op == Op.STRFTIME) {
      return format(Values.toTime(args[0]), (String) args[1], meter);
    }
    String unit = ((String) args[0]).toLowerCase(Locale.ROOT).replaceFirst("s$", "");
    LocalDateTime time = Values.toTime(args[args.length - 1]);
    try {
      return switch (op) {
        case DATE_PART -> part(unit, time);
        case DATE_TRUNC -> Values.cast(truncate(unit, time), type);
        case DATE_ADD -> Values.cast(time.plus((Long) args[1], unitOf(unit)), type);
        default ->
            unitOf(unit).between(truncate(unit, Values.toTime(args[1])), truncate(unit, time));
      };
    } catch (DateTimeException e) {
      throw new IllegalArgumentException("A date is out of range", e);
    }
  }

  private static long part(String unit, LocalDateTime time) {
    return switch (unit) {
      case "year" -> time.getYear();
      case "quarter" -> time.get(IsoFields.QUARTER_OF_YEAR);
      case "month" -> time.getMonthValue();
      case "week" -> time.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
      case "day" -> time.getDayOfMonth();
      case "dow", "dayofweek" -> time.get(ChronoField.DAY_OF_WEEK) % 7;
      case "doy", "dayofyear" -> time.getDayOfYear();
      case "hour" -> time.getHour();
      case "minute" -> time.getMinute();
      case "second" -> time.getSecond();
      case "epoch" -> time.toEpochSecond(ZoneOffset.UTC);
      default -> throw unknown(unit);
    };
  }

  private static LocalDateTime truncate(String unit, LocalDateTime time) {
    LocalDateTime day = time.truncatedTo(ChronoUnit.DAYS);
    return switch (unit) {
      case "year" -> day.withDayOfYear(1);
      case "quarter" -> day.with(IsoFields.DAY_OF_QUARTER, 1);
      case "month" -> day.withDayOfMonth(1);
      case "week" -> day.with(DayOfWeek.MONDAY);
      default -> time.truncatedTo(unitOf(unit));
    };
  }

  private static TemporalUnit unitOf(String unit) {
    return switch (unit) {
      case "quarter" -> IsoFields.QUARTER_YEARS;
      case "year", "month", "week", "day", "hour", "minute", "second" ->
          ChronoUnit.valueOf(unit.toUpperCase(Locale.ROOT) + "S");
      default -> throw unknown(unit);
    };
  }

  private static String format(LocalDateTime time, String format, Meter meter) {
    return DIRECTIVE
        .matcher(format)
        .replaceAll(
            directive -> {
              meter.spend(WORK_PER_DIRECTIVE);
              String pattern = PATTERNS.get(directive.group(1));
              if (pattern == null) {
                throw new IllegalArgumentException(
                    directive.group() + " in strftime is not supported");
              }
              return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).format(time);
            });
  }

  private static IllegalArgumentException unknown(String unit) {
    return new IllegalArgumentException("The date part " + Cells.shown(unit) + " is not supported");
  }
}
