package io.qcc.store.expr;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Bytes;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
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
  private static final Object[] NO_ROW = {};

  private final Meter meter;
  private final @Nullable ParameterValues parameters;
  private @Nullable PatternCache patterns;
  private @Nullable Subqueries subqueries;

  /** Gives the values that only the running of queries can tell. */
  public interface Subqueries {
    @Nullable Object valueOf(Expr.Subquery subquery, @Nullable Object[] row);

    @Nullable Object valueOf(Expr.Outer argument);
  }

  public Evaluator(QueryBudget budget) {
    this(new Meter(WORK_PER_CHECK, budget::check), null);
  }

  /** This one also takes the parameters that {@link ParameterValues#substituteIfNeeded} leaves. */
  public Evaluator(QueryBudget budget, ParameterValues parameters) {
    this(new Meter(WORK_PER_CHECK, budget::check), parameters);
  }

  /** This one also takes subqueries, and their arguments. */
  public Evaluator(QueryBudget budget, ParameterValues parameters, Subqueries subqueries) {
    this(budget, parameters);
    this.subqueries = subqueries;
  }

  private Evaluator(Meter meter, @Nullable ParameterValues parameters) {
    this.meter = meter;
    this.parameters = parameters;
  }

  /**
   * Returns an operation or a call on constants as a constant. It returns the node as it is if it
   * has other children, or if it fails, since it may never be reached. No time-out holds here, so
   * it also leaves a node that is much more work than reading its arguments.
   */
  public static Expr fold(Expr node) {
    if (!(node instanceof Expr.Operation
        || node instanceof Expr.FunctionCall
        || node instanceof Expr.InList)) {
      return node;
    }
    long reading = 0;
    for (Expr child : node.children()) {
      if (!(child instanceof Expr.Constant constant)) {
        return node;
      }
      reading += workOf(constant.value());
    }
    Runnable giveUp =
        () -> {
          throw new IllegalArgumentException("The call is too costly to fold");
        };
    try {
      Evaluator evaluator = new Evaluator(new Meter(MAX_WORK_TO_FOLD + 8 * reading, giveUp), null);
      return new Expr.Constant(evaluator.evaluate(node), node.type());
    } catch (IllegalArgumentException | ArithmeticException leftUntilItIsReached) {
      return node;
    }
  }

  /** Returns the meter, for work that is done beside this evaluator on its thread. */
  public Meter meter() {
    return meter;
  }

  PatternCache patterns() {
    if (patterns == null) {
      patterns = new PatternCache();
    }
    return patterns;
  }

  /** Computes an expression that is not open, and names no column. */
  public @Nullable Object evaluate(Expr expr) {
    return evaluate(expr, NO_ROW);
  }

  /**
   * Computes an expression that is not open, and whose columns have been replaced by the slots of a
   * row.
   */
  public @Nullable Object evaluate(Expr expr, @Nullable Object[] row) {
    Object value = compute(expr, row);
    meter.spend(workOf(value));
    return value;
  }

  public @Nullable Object[] evaluateAll(List<Expr> exprs, @Nullable Object[] row) {
    @Nullable Object[] values = new Object[exprs.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = evaluate(exprs.get(i), row);
    }
    return values;
  }

  /**
   * Returns what computes a node from the values of its children, which the caller puts in an array
   * before each use. Those of constants are there already. It spares a call its allocations.
   */
  public Supplier<@Nullable Object> overChildren(Expr node, @Nullable Object[] values) {
    Invocation invocation = new Invocation(values, node.type(), this);
    if (node instanceof Expr.FunctionCall call) {
      return () -> run(call.function().body, call.function().takesNulls, invocation);
    } else if (node instanceof Expr.Operation like && like.operator() == Operator.LIKE) {
      return () -> run(Evaluator::isLike, false, invocation);
    }
    List<Expr> slots = new ArrayList<>();
    node.children().forEach(child -> slots.add(new Expr.Slot(slots.size(), child.type())));
    Expr overSlots = node.withChildren(slots);
    return () -> evaluate(overSlots, values);
  }

  /** Whether a condition is TRUE, and not FALSE or NULL. */
  public boolean holds(Expr condition, @Nullable Object[] row) {
    return evaluate(condition, row) instanceof Boolean truth && truth;
  }

  private static int workOf(@Nullable Object value) {
    if (value instanceof String text) {
      return WORK_PER_VALUE + text.length();
    }
    return WORK_PER_VALUE + (value instanceof Bytes bytes ? bytes.length() : 0);
  }

  private @Nullable Object compute(Expr expr, @Nullable Object[] row) {
    if (expr instanceof Expr.Slot slot) {
      return row[slot.index()];
    } else if (expr instanceof Expr.Constant constant) {
      return constant.value();
    } else if (expr instanceof Expr.Parameter parameter && parameters != null) {
      return parameters.valueOf(parameter);
    } else if (expr instanceof Expr.Operation operation) {
      return operate(operation, row);
    } else if (expr instanceof Expr.FunctionCall call) {
      return invoke(call, row);
    } else if (expr instanceof Expr.InList in) {
      return isIn(in, row);
    } else if (expr instanceof Expr.Outer argument && subqueries != null) {
      return subqueries.valueOf(argument);
    } else if (expr instanceof Expr.Subquery subquery && subqueries != null) {
      return subqueries.valueOf(subquery, row);
    }
    throw new AssertionError("This should have been replaced by a slot or a constant: " + expr);
  }

  private @Nullable Object invoke(Expr.FunctionCall call, @Nullable Object[] row) {
    ScalarFunction function = call.function();
    Object result =
        function.takesNulls
            ? function.body.apply(new Invocation(evaluateAll(call.args(), row), call.type(), this))
            : unlessNull(call, row, function.body);
    // An Integer in place of a Long would compile, and then be unequal to the same number.
    if (result != null && !Values.classOf(call.type()).isInstance(result)) {
      throw new AssertionError(function + " gave a " + result.getClass() + " as " + call.type());
    }
    return result;
  }

  private @Nullable Object run(ScalarFunction.Body body, boolean takesNulls, Invocation call) {
    long work = 0;
    for (int i = 0; i < call.count(); i++) {
      if (call.value(i) == null && !takesNulls) {
        return null;
      }
      work += workOf(call.value(i));
    }
    Object result = body.apply(call);
    meter.spend(work + workOf(result));
    return result;
  }

  private @Nullable Object operate(Expr.Operation node, @Nullable Object[] row) {
    List<Expr> args = node.args();
    return switch (node.operator()) {
      case AND -> connect(args, row, false);
      case OR -> connect(args, row, true);
      case CASE -> choose(args, row);
      case COALESCE -> firstKnown(args, row);
      case IS_NULL -> evaluate(args.get(0), row) == null;
      case NOT -> evaluate(args.get(0), row) instanceof Boolean truth ? !truth : null;
      case EQUAL, LESS, LESS_OR_EQUAL -> compare(node, row);
      case LIKE -> unlessNull(node, row, Evaluator::isLike);
      case CAST -> cast(evaluate(args.get(0), row), node.type());
      case ADD -> calculate(node, row, Arithmetic::add);
      case SUBTRACT -> calculate(node, row, Arithmetic::subtract);
      case MULTIPLY -> calculate(node, row, Arithmetic::multiply);
      case DIVIDE -> unlessNull(node, row, Arithmetic::divide);
      case REMAINDER -> unlessNull(node, row, Arithmetic::remainder);
    };
  }

  /** Does as {@link #unlessNull}, for an operator that has a shorter way with INTEGERs. */
  private @Nullable Object calculate(
      Expr.Operation node, @Nullable Object[] row, ScalarFunction.Body body) {
    Object left = evaluate(node.args().get(0), row);
    Object right = left == null ? null : evaluate(node.args().get(1), row);
    if (left == null || right == null) {
      return null;
    } else if (left instanceof Long one
        && right instanceof Long other
        && node.type().kind() == Type.Kind.INTEGER) {
      return Arithmetic.ofIntegers(node.operator(), one, other);
    }
    return body.apply(new Invocation(new Object[] {left, right}, node.type(), this));
  }

  /** Runs a body on a node's children. The first NULL among them ends the work, and gives NULL. */
  private @Nullable Object unlessNull(Expr node, @Nullable Object[] row, ScalarFunction.Body body) {
    List<Expr> children = node.children();
    @Nullable Object[] args = new Object[children.size()];
    for (int i = 0; i < args.length; i++) {
      args[i] = evaluate(children.get(i), row);
      if (args[i] == null) {
        return null;
      }
    }
    return body.apply(new Invocation(args, node.type(), this));
  }

  private static boolean isLike(Invocation call) {
    return call.compiled(LikePattern.class, call.string(1), call.string(2), LikePattern::compile)
        .matches(call.string(0), call.meter());
  }

  /** No cell holds minus zero, so its text must not tell it from zero. */
  private static @Nullable Object cast(@Nullable Object value, Type type) {
    if (value instanceof Double number) {
      return Values.cast(number + 0.0, type);
    }
    return value == null ? null : Values.cast(value, type);
  }

  private @Nullable Object compare(Expr.Operation node, @Nullable Object[] row) {
    Object left = evaluate(node.args().get(0), row);
    Object right = left == null ? null : evaluate(node.args().get(1), row);
    if (left == null || right == null) {
      return null;
    } else if (node.operator() == Operator.EQUAL) {
      return areEqual(left, right);
    }
    int order = Values.compare(left, right);
    return node.operator() == Operator.LESS ? order < 0 : order <= 0;
  }

  private static boolean areEqual(Object left, Object right) {
    boolean hasOneForm = left instanceof String || (left instanceof Long && right instanceof Long);
    return hasOneForm ? left.equals(right) : Values.compare(left, right) == 0;
  }

  /** AND and OR have three values. The decisive one wins, and else NULL does. */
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

  /** With no match, a NULL among the items makes the answer NULL. */
  private @Nullable Object isIn(Expr.InList in, @Nullable Object[] row) {
    Object value = evaluate(in.operand(), row);
    if (value == null) {
      return null;
    } else if (in.constants().contains(Values.key(value))) {
      return true;
    }
    boolean unknown = in.constants().contains(null);
    for (Expr item : in.others()) {
      Object other = evaluate(item, row);
      if (other != null && areEqual(value, other)) {
        return true;
      }
      unknown |= other == null;
    }
    return unknown ? null : false;
  }
}
