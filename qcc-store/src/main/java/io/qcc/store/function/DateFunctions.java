package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.INTEGER;
import static io.qcc.store.function.ArgumentKind.STRING;
import static io.qcc.store.function.ArgumentKind.TIME;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Invocation;
import io.qcc.store.expr.Meter;
import io.qcc.store.expr.ScalarFunction;
import io.qcc.store.expr.Typing;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * The functions on dates, timestamps and instants. An instant is taken in UTC, and a week starts on
 * Monday, as in ISO 8601.
 */
public final class DateFunctions {
  private static final List<String> PARTS =
      List.of(
          "year",
          "quarter",
          "month",
          "week",
          "day",
          "dayofweek",
          "dayofyear",
          "hour",
          "minute",
          "second");
  private static final Set<String> PLAIN_UNITS = Set.copyOf(PARTS);
  private static final int WORK_PER_DIRECTIVE = 256;
  private static final Map<String, DateTimeFormatter> DIRECTIVES =
      Map.ofEntries(
          directive("%Y", "uuuu"),
          directive("%y", "uu"),
          directive("%m", "MM"),
          directive("%d", "dd"),
          directive("%H", "HH"),
          directive("%M", "mm"),
          directive("%S", "ss"),
          directive("%j", "DDD"),
          directive("%b", "MMM"),
          directive("%B", "MMMM"),
          directive("%a", "EEE"),
          directive("%A", "EEEE"),
          directive("%%", "'%'"));

  private static final ScalarFunction SHIFT =
      new ScalarFunction(
          "shift",
          false,
          inRange(
              call ->
                  Values.cast(
                      call.time(2).plus(call.integer(1), unitOf(unitIn(call))), call.resultType())),
          DateCells::shift);

  private DateFunctions() {}

  /** Returns a time plus a whole number of units, which is what an interval does. */
  public static Expr shifted(Expr time, Expr amount, String unit, Type type) {
    return Typing.call(SHIFT, type, List.of(Typing.constant(unit), amount, time));
  }

  static void register(FunctionRegistry registry) {
    registerParts(registry);
    registry.define("current_date", "today").means(args -> new Expr.StatementTime(Type.DATE));
    registry
        .define("current_timestamp", "now")
        .means(args -> new Expr.StatementTime(Type.TIMESTAMP));
    registry
        .define("date")
        .takes(ArgumentKind.ANY)
        .means(args -> Typing.cast(args.get(0), Type.DATE));
    registry
        .define("make_date")
        .takes(INTEGER, INTEGER, INTEGER)
        .returns(Type.DATE, DateFunctions::makeDate);
    registry
        .define("date_trunc")
        .takes(STRING, TIME)
        .onCells(DateCells::truncate)
        .returns(
            args -> args.get(1).type(),
            inRange(call -> Values.cast(truncate(unitIn(call), call.time(1)), call.resultType())));
    registry
        .define("date_diff", "datediff")
        .takes(STRING, TIME, TIME)
        .onCells(DateCells::difference)
        .returns(Type.INTEGER, inRange(DateFunctions::boundariesBetween));
    registry
        .define("strftime")
        .takes(TIME, STRING)
        .returns(Type.STRING, call -> format(call.time(0), call.string(1), call.meter()));
    registry
        .define("monthname")
        .takes(TIME)
        .means(args -> FunctionRegistry.call("strftime", args.get(0), Typing.constant("%B")));
    registry
        .define("dayname")
        .takes(TIME)
        .means(args -> FunctionRegistry.call("strftime", args.get(0), Typing.constant("%A")));
  }

  /**
   * {@code year(d)} and its like are calls of {@code date_part}, so that a view can match either.
   */
  private static void registerParts(FunctionRegistry registry) {
    registry
        .define("date_part", "datepart")
        .takes(STRING, TIME)
        .onCells(DateCells::part)
        .returns(Type.INTEGER, inRange(call -> part(unitIn(call), call.time(1))));
    for (String part : PARTS) {
      registry
          .define(part)
          .takes(TIME)
          .means(args -> FunctionRegistry.call("date_part", Typing.constant(part), args.get(0)));
    }
  }

  private static ScalarFunction.Body inRange(ScalarFunction.Body body) {
    return call -> {
      try {
        return body.apply(call);
      } catch (DateTimeException e) {
        throw Refusal.DATETIME_OUT_OF_RANGE.causedBy(e, "A date is out of range");
      } catch (ArithmeticException e) {
        throw new NumericOverflowException("A date is out of range");
      }
    };
  }

  private static String unitIn(Invocation call) {
    return plainUnit(call.string(0));
  }

  /** Returns a unit's name in lower case, and in the singular. */
  static String plainUnit(String name) {
    if (PLAIN_UNITS.contains(name)) {
      return name;
    }
    String unit = name.toLowerCase(Locale.ROOT);
    return unit.endsWith("s") ? unit.substring(0, unit.length() - 1) : unit;
  }

  /** It goes by way of the date's text, so it takes and refuses the same dates as a cast. */
  private static Object makeDate(Invocation call) {
    String year = Long.toString(call.integer(0));
    String padded = "0".repeat(Math.max(0, 4 - year.length())) + year;
    return Values.cast(padded + "-" + call.integer(1) + "-" + call.integer(2), Type.DATE);
  }

  private static Object boundariesBetween(Invocation call) {
    String unit = unitIn(call);
    return unitOf(unit).between(truncate(unit, call.time(1)), truncate(unit, call.time(2)));
  }

  static long part(String unit, LocalDateTime time) {
    return switch (unit) {
      case "year" -> time.getYear();
      case "quarter" -> (time.getMonthValue() + 2) / 3;
      case "month" -> time.getMonthValue();
      case "week" -> time.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
      case "day" -> time.getDayOfMonth();
      case "dow", "dayofweek" -> time.getDayOfWeek().getValue() % 7;
      case "doy", "dayofyear" -> time.getDayOfYear();
      case "hour" -> time.getHour();
      case "minute" -> time.getMinute();
      case "second" -> time.getSecond();
      case "epoch" -> time.toEpochSecond(ZoneOffset.UTC);
      default -> throw unknown(unit);
    };
  }

  static LocalDateTime truncate(String unit, LocalDateTime time) {
    LocalDate day = time.toLocalDate();
    return switch (unit) {
      case "year" -> LocalDate.of(day.getYear(), 1, 1).atStartOfDay();
      case "quarter" ->
          LocalDate.of(day.getYear(), day.getMonth().firstMonthOfQuarter(), 1).atStartOfDay();
      case "month" -> day.withDayOfMonth(1).atStartOfDay();
      case "week" -> day.with(DayOfWeek.MONDAY).atStartOfDay();
      case "day" -> day.atStartOfDay();
      default -> time.truncatedTo(unitOf(unit));
    };
  }

  static TemporalUnit unitOf(String unit) {
    return switch (unit) {
      case "quarter" -> IsoFields.QUARTER_YEARS;
      case "year" -> ChronoUnit.YEARS;
      case "month" -> ChronoUnit.MONTHS;
      case "week" -> ChronoUnit.WEEKS;
      case "day" -> ChronoUnit.DAYS;
      case "hour" -> ChronoUnit.HOURS;
      case "minute" -> ChronoUnit.MINUTES;
      case "second" -> ChronoUnit.SECONDS;
      default -> throw unknown(unit);
    };
  }

  private static String format(LocalDateTime time, String format, Meter meter) {
    StringBuilder text = new StringBuilder();
    int copied = 0;
    for (int at = format.indexOf('%'); at >= 0; at = format.indexOf('%', copied)) {
      meter.spend(WORK_PER_DIRECTIVE);
      text.append(format, copied, at);
      copied = at + 1 == format.length() ? at + 1 : format.offsetByCodePoints(at, 2);
      String directive = format.substring(at, copied);
      DateTimeFormatter formatter = DIRECTIVES.get(directive);
      if (formatter == null) {
        throw Refusal.NOT_SUPPORTED.of(directive + " in strftime is not supported");
      }
      formatter.formatTo(time, text);
    }
    return text.append(format, copied, format.length()).toString();
  }

  private static Map.Entry<String, DateTimeFormatter> directive(String name, String pattern) {
    return Map.entry(name, DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH));
  }

  private static IllegalArgumentException unknown(String unit) {
    return Refusal.INVALID_ARGUMENT.of("The date part " + Cells.shown(unit) + " is not supported");
  }
}
