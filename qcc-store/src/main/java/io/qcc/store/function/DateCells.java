package io.qcc.store.function;

import io.qcc.store.expr.CellCall;
import io.qcc.store.expr.CellFunction;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.TemporalUnit;
import java.util.Map;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The forms on cells of {@link DateFunctions}. A unit of a fixed length is plain arithmetic. What
 * needs the calendar is asked of those functions, once for each day.
 */
final class DateCells {
  private static final long SECOND = 1_000_000;
  private static final long DAY = Cells.MICROS_PER_DAY;
  private static final Map<String, Long> MICROS =
      Map.of("second", SECOND, "minute", 60 * SECOND, "hour", 3600 * SECOND, "day", DAY);
  private static final Set<String> CALENDAR_UNITS = Set.of("week", "month", "quarter", "year");

  private DateCells() {}

  static @Nullable CellFunction part(CellCall call) {
    String unit = unitIn(call);
    Type type = call.type(1);
    return switch (unit) {
      case "" -> null;
      case "epoch" -> CellFunction.of(1, cell -> Math.floorDiv(microsOf(type, cell), SECOND));
      case "second" -> CellFunction.of(1, cell -> secondOfDay(type, cell) % 60);
      case "minute" -> CellFunction.of(1, cell -> secondOfDay(type, cell) / 60 % 60);
      case "hour" -> CellFunction.of(1, cell -> secondOfDay(type, cell) / 3600);
      default -> {
        DayCache parts = new DayCache(day -> DateFunctions.part(unit, day.atStartOfDay()));
        yield CellFunction.of(1, cell -> parts.get(dayOf(type, cell)));
      }
    };
  }

  static @Nullable CellFunction truncate(CellCall call) {
    String unit = unitIn(call);
    Type type = call.type(1);
    Long length = MICROS.get(unit);
    if (length != null) {
      long micros = length;
      return CellFunction.of(
          1,
          cell ->
              cellOf(
                  type, Math.multiplyExact(Math.floorDiv(microsOf(type, cell), micros), micros)));
    } else if (!CALENDAR_UNITS.contains(unit)) {
      return null;
    }
    DayCache starts = new DayCache(day -> startOf(unit, day).toLocalDate().toEpochDay());
    return CellFunction.of(
        1, cell -> cellOf(type, Math.multiplyExact(starts.get(dayOf(type, cell)), DAY)));
  }

  static @Nullable CellFunction difference(CellCall call) {
    String unit = unitIn(call);
    if (!MICROS.containsKey(unit) && !CALENDAR_UNITS.contains(unit)) {
      return null;
    }
    LongUnaryOperator from = unitsSinceEpoch(unit, call.type(1));
    LongUnaryOperator to = unitsSinceEpoch(unit, call.type(2));
    return CellFunction.of(1, 2, (start, end) -> to.applyAsLong(end) - from.applyAsLong(start));
  }

  static @Nullable CellFunction shift(CellCall call) {
    String unit = unitIn(call);
    Type type = call.type(2);
    Type result = call.resultType();
    Long length = unit.equals("week") ? Long.valueOf(7 * DAY) : MICROS.get(unit);
    if (length != null) {
      long micros = length;
      return CellFunction.of(
          1,
          2,
          (amount, cell) ->
              cellOf(
                  result, Math.addExact(microsOf(type, cell), Math.multiplyExact(amount, micros))));
    } else if (!CALENDAR_UNITS.contains(unit)) {
      return null;
    }
    TemporalUnit step = DateFunctions.unitOf(unit);
    if (call.constant(1) instanceof Long amount) {
      DayCache moved = new DayCache(day -> day.plus(amount, step).toEpochDay());
      return CellFunction.of(2, cell -> onDay(type, cell, moved.get(dayOf(type, cell)), result));
    }
    return CellFunction.of(
        1,
        2,
        (amount, cell) -> {
          long day = LocalDate.ofEpochDay(dayOf(type, cell)).plus(amount, step).toEpochDay();
          return onDay(type, cell, day, result);
        });
  }

  private static LongUnaryOperator unitsSinceEpoch(String unit, Type type) {
    Long length = MICROS.get(unit);
    if (unit.equals("day")) {
      return cell -> dayOf(type, cell);
    } else if (length != null) {
      long micros = length;
      return cell -> Math.floorDiv(microsOf(type, cell), micros);
    }
    LocalDateTime origin = startOf(unit, LocalDate.EPOCH);
    DayCache counts =
        new DayCache(day -> DateFunctions.unitOf(unit).between(origin, startOf(unit, day)));
    return cell -> counts.get(dayOf(type, cell));
  }

  /** Returns the cell of the same time of day on another day. */
  private static long onDay(Type type, long cell, long day, Type result) {
    long time = Math.floorMod(microsOf(type, cell), DAY);
    return cellOf(result, Math.addExact(Math.multiplyExact(day, DAY), time));
  }

  private static LocalDateTime startOf(String unit, LocalDate day) {
    return DateFunctions.truncate(unit, day.atStartOfDay());
  }

  /** It is empty if the unit is no constant. */
  private static String unitIn(CellCall call) {
    return call.constant(0) instanceof String unit ? DateFunctions.plainUnit(unit) : "";
  }

  private static int secondOfDay(Type type, long cell) {
    return (int) (Math.floorMod(microsOf(type, cell), DAY) / SECOND);
  }

  private static long dayOf(Type type, long cell) {
    return type.kind() == Type.Kind.DATE ? Math.toIntExact(cell) : Math.floorDiv(cell, DAY);
  }

  private static long microsOf(Type type, long cell) {
    return type.kind() == Type.Kind.DATE ? Math.multiplyExact(cell, DAY) : cell;
  }

  private static long cellOf(Type type, long micros) {
    if (micros < Long.MIN_VALUE / SECOND * SECOND) {
      throw new ArithmeticException("No time within the least second has a cell");
    }
    return type.kind() == Type.Kind.DATE ? Math.floorDiv(micros, DAY) : micros;
  }
}
