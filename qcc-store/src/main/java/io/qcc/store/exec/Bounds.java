package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a condition demands of one column: a value within some ends, or among a few.
 *
 * @param low null for no end
 * @param exact whether that is all that the condition says
 */
record Bounds(
    Expr.ColumnRef column,
    @Nullable Object low,
    boolean lowOpen,
    @Nullable Object high,
    boolean highOpen,
    boolean exact) {

  /** Returns alternatives of which one must hold, all on one column; or none, if it cannot tell. */
  static List<Bounds> of(Expr condition) {
    if (condition instanceof Expr.InList in) {
      return of(in);
    }
    if (!(condition instanceof Expr.Operation call)) {
      return List.of();
    }
    if (call.operator() == Operator.OR) {
      List<List<Bounds>> parts = call.args().stream().map(Bounds::of).toList();
      List<Bounds> all = parts.stream().flatMap(List::stream).toList();
      return parts.contains(List.of()) || all.stream().map(Bounds::column).distinct().count() > 1
          ? List.of()
          : all;
    }
    for (int side = 0; side < 2 && call.args().size() >= 2; side++) {
      if (call.args().get(side) instanceof Expr.ColumnRef column
          && call.args().get(1 - side) instanceof Expr.Constant constant
          && constant.value() != null) {
        return of(call, column, constant.value(), side == 0);
      }
    }
    return List.of();
  }

  private static List<Bounds> of(Expr.InList in) {
    return in.operand() instanceof Expr.ColumnRef column && in.others().isEmpty()
        ? in.constants().stream().filter(Objects::nonNull).map(one -> point(column, one)).toList()
        : List.of();
  }

  private static List<Bounds> of(
      Expr.Operation call, Expr.ColumnRef column, Object value, boolean columnFirst) {
    boolean open = call.operator() == Operator.LESS;
    return switch (call.operator()) {
      case EQUAL -> List.of(point(column, value));
      case LESS, LESS_OR_EQUAL ->
          List.of(
              columnFirst
                  ? new Bounds(column, null, false, value, open, true)
                  : new Bounds(column, value, open, null, false, true));

      case LIKE ->
          columnFirst && call.args().get(2).equals(new Expr.Constant("", Type.STRING))
              ? prefix(column, (String) value)
              : List.of();
      case AND,
          OR,
          CASE,
          COALESCE,
          IS_NULL,
          NOT,
          CAST,
          ADD,
          SUBTRACT,
          MULTIPLY,
          DIVIDE,
          REMAINDER ->
          List.of();
    };
  }

  private static Bounds point(Expr.ColumnRef column, Object value) {
    return new Bounds(column, value, false, value, false, true);
  }

  /** It stops before any character whose successor would not sort next. */
  private static List<Bounds> prefix(Expr.ColumnRef column, String pattern) {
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
