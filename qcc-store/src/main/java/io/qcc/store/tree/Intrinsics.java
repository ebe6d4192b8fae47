package io.qcc.store.tree;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.ScalarFunction;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Values;
import java.util.List;

/** The calls that the planner and the operators put into expressions. SQL has no name for them. */
public final class Intrinsics {
  private static final ScalarFunction NORMAL =
      new ScalarFunction("normal", false, call -> Values.normal(call.value(0)));
  private static final ScalarFunction AT_MOST_ONE =
      new ScalarFunction("at_most_one", false, call -> requireAtMostOne(call.integer(0)));

  private Intrinsics() {}

  public static boolean isIntrinsic(Expr.FunctionCall call) {
    return call.function() == NORMAL || call.function() == AT_MOST_ONE;
  }

  /** Returns a value in a form in which equal values are equal objects, as keys must be. */
  public static Expr normal(Expr value) {
    return value.type().equals(Type.NUMERIC)
            && !(value instanceof Expr.FunctionCall call && call.function() == NORMAL)
        ? Typing.call(NORMAL, Type.NUMERIC, List.of(value))
        : value;
  }

  /** Returns the value of a scalar subquery that has so many rows. It fails only if it is used. */
  public static Expr scalar(Expr value, Expr rows) {
    Expr holds = Typing.call(AT_MOST_ONE, Type.BOOLEAN, List.of(rows));
    Expr none = new Expr.Constant(null, value.type());
    return Typing.operation(Operator.CASE, value.type(), List.of(holds, value, none));
  }

  /** Returns true, or throws if a scalar subquery has more rows than one. */
  public static Object requireAtMostOne(long rows) {
    if (rows > 1) {
      throw Refusal.CARDINALITY_VIOLATION.of(
          "A subquery that stands for one value gives more than one row: use IN, an aggregate, or LIMIT 1");
    }
    return true;
  }
}
