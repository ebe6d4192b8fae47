package io.qcc.store.query;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.value.Values;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The meaning of every expression, a row at a time. The paths over whole pages must agree with it.
 * Confined to one thread.
 */
public final class Evaluator {
  /** What any value counts for, in the units of a {@link Meter}, beside a string's length. */
  private static final int WORK_PER_VALUE = 16;

  private static final int WORK_PER_CHECK = 1 << 12;
  private static final int MAX_WORK_TO_FOLD = 1 << 16;

  private final Meter meter;

  public Evaluator(QueryBudget limits) {
    this(new Meter(WORK_PER_CHECK, limits::check));
  }

  private Evaluator(Meter meter) {
    this.meter = meter;
  }

  /**
   * Computes a call on constants while a statement is bound. No time-out holds here, so it throws
   * {@link IllegalArgumentException} rather than do much more work than reading the arguments.
   */
  public static @Nullable Object fold(Expr.Call call) {
    long reading = 0;
    for (Expr arg : call.args()) {
      reading += workOf(((Expr.Const) arg).value());
    }
    Runnable giveUp =
        () -> {
          throw new IllegalArgumentException("The call is too costly to fold");
        };
    return new Evaluator(new Meter(MAX_WORK_TO_FOLD + 8 * reading, giveUp))
        .evaluate(call, new Object[0]);
  }

  /** For an expression over slots and constants. */
  public @Nullable Object evaluate(Expr expr, @Nullable Object[] row) {
    Object value = compute(expr, row);
    meter.spend(workOf(value));
    return value;
  }

  private static int workOf(@Nullable Object value) {
    return WORK_PER_VALUE + (value instanceof String text ? text.length() : 0);
  }

  private @Nullable Object compute(Expr expr, @Nullable Object[] row) {
    if (expr instanceof Expr.Slot slot) {
      return row[slot.index()];
    } else if (expr instanceof Expr.Const constant) {
      return constant.value();
    }
    Expr.Call call = (Expr.Call) expr;
    List<Expr> args = call.args();
    return switch (call.op()) {
      case AND -> connect(args, row, false);
      case OR -> connect(args, row, true);
      case EQUAL, LESS, AT_MOST -> compare(call, row);
      case CASE -> choose(args, row);
      case COALESCE -> firstKnown(args, row);
      case GREATEST, LEAST -> extreme(args, row, call.op() == Op.GREATEST ? 1 : -1);
      case IS_NULL -> evaluate(args.get(0), row) == null;
      case IN ->
          isIn(
              evaluate(args.get(0), row),
              (Set<?>) Objects.requireNonNull(evaluate(args.get(1), row)));
      default -> strict(call, row);
    };
  }

  @Nullable Object[] evaluateAll(List<Expr> exprs, @Nullable Object[] row) {
    @Nullable Object[] values = new Object[exprs.size()];
    Arrays.setAll(values, i -> evaluate(exprs.get(i), row));
    return values;
  }

  boolean holds(Expr condition, @Nullable Object[] row) {
    return Objects.equals(evaluate(condition, row), true);
  }

  private @Nullable Object compare(Expr.Call call, @Nullable Object[] row) {
    Object left = evaluate(call.args().get(0), row);
    Object right = left == null ? null : evaluate(call.args().get(1), row);
    if (left == null || right == null) {
      return null;
    }
    return switch (call.op()) {
      case EQUAL -> left instanceof String ? left.equals(right) : Values.compare(left, right) == 0;
      case LESS -> Values.compare(left, right) < 0;
      default -> Values.compare(left, right) <= 0;
    };
  }

  private @Nullable Object strict(Expr.Call call, @Nullable Object[] row) {
    Object[] args = new Object[call.args().size()];
    for (int i = 0; i < args.length; i++) {
      Object value = evaluate(call.args().get(i), row);
      if (value == null) {
        return null;
      }
      args[i] = value;
    }
    Op op = call.op();
    return switch (op) {
      case NOT -> !(Boolean) args[0];
      case CAST -> Values.cast(args[0], call.type());
      case ADD, SUBTRACT, MULTIPLY, DIVIDE, REMAINDER, ABS, ROUND, FLOOR, CEIL, SQRT, POWER ->
          Arithmetic.apply(op, args, call.type());
      case DATE_PART, DATE_TRUNC, DATE_ADD, DATE_DIFF, STRFTIME ->
          Times.apply(op, args, call.type(), meter);
      case LIKE -> Like.matches((String) args[0], (String) args[1], (String) args[2], meter);
      default -> Texts.apply(op, args, meter);
    };
  }

  /** Three-valued: the decisive value wins, and else NULL does. */
  private @Nullable Object connect(List<Expr> args, @Nullable Object[] row, boolean decisive) {
    boolean unknown = false;
    for (Expr arg : args) {
      Object value = evaluate(arg, row);
      if (Objects.equals(value, decisive)) {
        return decisive;
      }
      unknown |= value == null;
    }
    return unknown ? null : !decisive;
  }

  private @Nullable Object choose(List<Expr> args, @Nullable Object[] row) {
    for (int i = 0; i + 1 < args.size(); i += 2) {
      if (holds(args.get(i), row)) {
        return evaluate(args.get(i + 1), row);
      }
    }
    return evaluate(args.get(args.size() - 1), row);
  }

  private @Nullable Object firstKnown(List<Expr> args, @Nullable Object[] row) {
    Object value = null;
    for (int i = 0; value == null && i < args.size(); i++) {
      value = evaluate(args.get(i), row);
    }
    return value;
  }

  private @Nullable Object extreme(List<Expr> args, @Nullable Object[] row, int sign) {
    return args.stream()
        .map(arg -> evaluate(arg, row))
        .filter(Objects::nonNull)
        .max((one, other) -> sign * Values.compare(one, other))
        .orElse(null);
  }

  private static @Nullable Object isIn(@Nullable Object value, Set<?> keys) {
    if (value != null && keys.contains(Values.key(value))) {
      return true;
    }
    return (value == null || keys.contains(null)) ? null : false;
  }
}
