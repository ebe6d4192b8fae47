package io.qcc.store.expr;

import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Values;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values of a statement's parameters, and its time, for one execution. Immutable. */
public final class ParameterValues {
  private final List<Expr.Constant> values;
  private final Instant time;

  private ParameterValues(List<Expr.Constant> values, Instant time) {
    this.values = values;
    this.time = time;
  }

  /** Takes a user's values, or throws if one is of a class that SQL has no type for. */
  public static ParameterValues of(List<@Nullable Object> values) {
    Expr.Constant[] constants = new Expr.Constant[values.size()];
    for (int i = 0; i < constants.length; i++) {
      constants[i] = Typing.constant(values.get(i));
    }
    return new ParameterValues(List.of(constants), Instant.now());
  }

  /** Returns the same time with no values, which is what a view in the statement has. */
  public ParameterValues timeOnly() {
    return new ParameterValues(List.of(), time);
  }

  public int count() {
    return values.size();
  }

  /** Returns each value's type, or null for NULL. An open plan serves all values with these. */
  public List<@Nullable Type> types() {
    @Nullable Type[] types = new Type[values.size()];
    for (int i = 0; i < types.length; i++) {
      types[i] = values.get(i).value() == null ? null : values.get(i).type();
    }
    return Arrays.asList(types);
  }

  /** Returns the open expression for a parameter. The types already tell which ones are NULL. */
  public Expr open(int number) {
    if (number < 1 || number > values.size()) {
      throw Refusal.WRONG_PARAMETER_COUNT.of("Parameter " + number + " has no value");
    }
    Expr.Constant value = values.get(number - 1);
    return value.value() == null ? value : new Expr.Parameter(number, value.type());
  }

  /** Puts the values and the time into an expression, and folds what has become constant. */
  public Expr close(Expr expr) {
    if (expr instanceof Expr.Parameter parameter) {
      return Typing.coerce(values.get(parameter.number() - 1), parameter.type());
    } else if (expr instanceof Expr.StatementTime) {
      LocalDateTime utc = LocalDateTime.ofInstant(time, ZoneOffset.UTC);
      return new Expr.Constant(Values.cast(utc, expr.type()), expr.type());
    }
    List<Expr> children = expr.children();
    List<Expr> closed = close(children);
    return isSameList(closed, children) ? expr : Evaluator.fold(expr.withChildren(closed));
  }

  /** Returns the very same list if none of them is open. */
  @SuppressWarnings("ReferenceEquality")
  public List<Expr> close(List<Expr> exprs) {
    List<Expr> result = exprs;
    for (int i = 0; i < exprs.size(); i++) {
      Expr closed = close(exprs.get(i));
      if (closed != exprs.get(i)) {
        result = result == exprs ? new ArrayList<>(exprs) : result;
        result.set(i, closed);
      }
    }
    return result;
  }

  @SuppressWarnings("ReferenceEquality")
  private static boolean isSameList(List<Expr> one, List<Expr> other) {
    return one == other;
  }
}
