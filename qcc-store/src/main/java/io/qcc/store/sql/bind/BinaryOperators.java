package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.function.BytesFunctions;
import io.qcc.store.function.DateFunctions;
import io.qcc.store.function.FunctionRegistry;
import io.qcc.store.function.StringFunctions;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sqlstate.Refusal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the operators between two operands mean, for the types that those have. */
final class BinaryOperators {
  private BinaryOperators() {}

  static Expr of(Expression.Binary.Operator operator, Expr left, Expr right) {
    return switch (operator) {
      case ADD -> sum(Operator.ADD, left, right);
      case SUBTRACT -> sum(Operator.SUBTRACT, left, right);
      case MULTIPLY -> Typing.arithmetic(Operator.MULTIPLY, left, right);
      case DIVIDE -> Typing.arithmetic(Operator.DIVIDE, left, right);
      case INTEGER_DIVIDE -> FunctionRegistry.call("div", left, right);
      case MATCHES -> FunctionRegistry.call("regexp_matches", left, right);
      case REMAINDER -> Typing.arithmetic(Operator.REMAINDER, left, right);
      case CONCATENATE -> concatenation(left, right);
      case EQUAL -> Typing.compare(Operator.EQUAL, left, right);
      case NOT_EQUAL -> not(Typing.compare(Operator.EQUAL, left, right));
      case LESS -> Typing.compare(Operator.LESS, left, right);
      case LESS_OR_EQUAL -> Typing.compare(Operator.LESS_OR_EQUAL, left, right);
      case GREATER -> Typing.compare(Operator.LESS, right, left);
      case GREATER_OR_EQUAL -> Typing.compare(Operator.LESS_OR_EQUAL, right, left);
      case IS_DISTINCT_FROM -> not(isNotDistinct(left, right));
      case IS_NOT_DISTINCT_FROM -> isNotDistinct(left, right);
    };
  }

  /**
   * Returns the interval that an operator adds or takes away, or null if it does something else.
   */
  static Expression.@Nullable Interval intervalAfter(Expression.Binary node) {
    return node.operator() == Expression.Binary.Operator.ADD
            || node.operator() == Expression.Binary.Operator.SUBTRACT
        ? intervalOf(node.right())
        : null;
  }

  /** An interval has no type of its own, so its factors go into its amount. */
  private static Expression.@Nullable Interval intervalOf(Expression node) {
    if (!(node instanceof Expression.Binary product)
        || product.operator() != Expression.Binary.Operator.MULTIPLY) {
      return node instanceof Expression.Interval interval ? interval : null;
    }
    Expression.Interval left = intervalOf(product.left());
    Expression.Interval interval = left != null ? left : intervalOf(product.right());
    if (interval == null) {
      return null;
    }
    Expression factor = left != null ? product.right() : product.left();
    Expression amount =
        new Expression.Binary(product.offset(), product.operator(), factor, interval.amount());
    return new Expression.Interval(interval.offset(), amount, interval.unit());
  }

  /**
   * Returns a time plus or minus an interval, which is an instant for an instant, and else a
   * timestamp.
   */
  static Expr withInterval(
      Expression.Binary.Operator operator, Expr time, Expr amount, String unit) {
    return shifted(
        Typing.time(time),
        operator == Expression.Binary.Operator.ADD ? Operator.ADD : Operator.SUBTRACT,
        amount,
        unit,
        time.type().equals(Type.TIMESTAMPTZ) ? Type.TIMESTAMPTZ : Type.TIMESTAMP);
  }

  private static Expr concatenation(Expr left, Expr right) {
    return left.type().equals(Type.BYTES) || right.type().equals(Type.BYTES)
        ? BytesFunctions.concatenation(left, right)
        : StringFunctions.concatenation(List.of(left, right));
  }

  /** A date takes a number of days, and the difference of two dates is one. */
  private static Expr sum(Operator operator, Expr left, Expr right) {
    if (hasTimeOfDay(left) || hasTimeOfDay(right)) {
      throw Refusal.TYPE_MISMATCH.of(
          "Only an INTERVAL can be added to a timestamp or taken from it; for the time between two, use date_diff");
    } else if (!left.type().equals(Type.DATE)) {
      return Typing.arithmetic(operator, left, right);
    }
    return operator == Operator.SUBTRACT && right.type().equals(Type.DATE)
        ? FunctionRegistry.call("date_diff", Typing.constant("day"), right, left)
        : shifted(left, operator, right, "day", Type.DATE);
  }

  private static boolean hasTimeOfDay(Expr expr) {
    return expr.type().equals(Type.TIMESTAMP) || expr.type().equals(Type.TIMESTAMPTZ);
  }

  private static Expr shifted(Expr time, Operator direction, Expr amount, String unit, Type type) {
    Expr signed = Typing.arithmetic(direction, Typing.constant(0), Typing.whole(amount));
    return DateFunctions.shifted(time, signed, unit, type);
  }

  private static Expr not(Expr condition) {
    return Typing.condition(Operator.NOT, condition);
  }

  private static Expr isNotDistinct(Expr left, Expr right) {
    Expr bothNull =
        Typing.condition(
            Operator.AND,
            Typing.condition(Operator.IS_NULL, left),
            Typing.condition(Operator.IS_NULL, right));
    return Typing.coalesce(List.of(Typing.compare(Operator.EQUAL, left, right), bothNull));
  }
}
