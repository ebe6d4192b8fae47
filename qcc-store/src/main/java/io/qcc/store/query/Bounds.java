package io.qcc.store.query;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a condition demands of one column: a value within some ends, or among a few.
 *
 * @param low null for no end
 * @param exact whether that is all that the condition says
 */
record Bounds(
    Expr.Col column,
    @Nullable Object low,
    boolean lowOpen,
    @Nullable Object high,
    boolean highOpen,
    boolean exact) {

  /** Returns alternatives of which one must hold, all on one column; or none, if it cannot tell. */
  static List<Bounds> of(Expr condition) {
    if (!(condition instanceof Expr.Call call)) {
      return List.of();
    } else if (call.op() == Op.OR) {
      List<List<Bounds>> parts = call.args().stream().map(Bounds::of).toList();
      List<Bounds> all = parts.stream().flatMap(List::stream).toList();
      return parts.contains(List.of()) || all.stream().map(Bounds::column).distinct().count() > 1
          ? List.of()
          : all;
    }
    for (int side = 0; side < 2 && call.args().size() >= 2; side++) {
      if (call.args().get(side) instanceof Expr.Col column
          && call.args().get(1 - side) instanceof Expr.Const constant
          && constant.value() != null) {
        return of(call, column, constant.value(), side == 0);
      }
    }
    return List.of();
  }

  private static List<Bounds> of(
      Expr.Call call, Expr.Col column, Object value, boolean columnFirst) {
    boolean open = call.op() == Op.LESS;
    return switch (call.op()) {
      case EQUAL -> List.of(point(column, value));
      case LESS, AT_MOST ->
          List.of(
              columnFirst
                  ? new Bounds(column, null, false, value, open, true)
                  : new Bounds(column, value, open, null, false, true));
      case IN ->
          ((Set<?>) value)
              .stream().filter(Objects::nonNull).map(one -> point(column, one)).toList();
      case LIKE ->
          columnFirst && call.args().get(2).equals(new Expr.Const("", Type.STRING))
              ? prefix(column, (String) value)
              : List.of();
      default -> List.of();
    };
  }

  private static Bounds point(Expr.Col column, Object value) {
    return new Bounds(column, value, false, value, false, true);
  }

  /** It stops before any character whose successor would not sort next. */
  private static List<Bounds> prefix(Expr.Col column, String pattern) {
    int end =
        (int)
            pattern
                .chars()
                .takeWhile(letter -> letter != '%' && letter != '_' && letter < 0xd7ff)
                .count();
    if (end == 0) {
      return List.of();
    }
    String after = pattern.substring(0, end - 1) + (char) (pattern.charAt(end - 1) + 1);
    return List.of(new Bounds(column, pattern.substring(0, end), false, after, true, false));
  }

  boolean isPoint() {
    return low != null && low.equals(high);
  }

  boolean isBelow(@Nullable Object value) {
    return low != null && Values.compare(value, low) < (lowOpen ? 1 : 0);
  }

  boolean isAbove(@Nullable Object value) {
    return high != null && Values.compare(value, high) > (highOpen ? -1 : 0);
  }

  /**
   * Returns the least and the greatest cell within the ends, for a column that is held as cells.
   */
  long[] cells() {
    BigInteger least = BigInteger.valueOf(Cells.NULL + 1);
    BigInteger most = BigInteger.valueOf(Long.MAX_VALUE);
    BigInteger from = low == null ? least : edge(low, lowOpen, RoundingMode.CEILING, 1).max(least);
    BigInteger to = high == null ? most : edge(high, highOpen, RoundingMode.FLOOR, -1).min(most);
    return from.compareTo(to) > 0
        ? new long[] {1, 0}
        : new long[] {from.longValue(), to.longValue()};
  }

  private BigInteger edge(Object value, boolean open, RoundingMode inwards, int step) {
    Type type = column.type();
    BigDecimal cell =
        value instanceof Number number && type.kind() != Type.Kind.DOUBLE
            ? Cells.exact(number).scaleByPowerOfTen(type.scale())
            : BigDecimal.valueOf(Cells.toCell(type, value));
    BigDecimal whole = cell.setScale(0, inwards);
    return whole
        .toBigInteger()
        .add(BigInteger.valueOf(open && whole.compareTo(cell) == 0 ? step : 0));
  }
}
