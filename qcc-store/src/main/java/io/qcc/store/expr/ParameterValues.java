package io.qcc.store.expr;

import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Values;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The values of a statement's parameters, and its time, for one execution. Confined to one thread.
 */
public final class ParameterValues {
  private final List<Expr.Constant> values;
  private final StatementClock clock;

  private ParameterValues(List<Expr.Constant> values, StatementClock clock) {
    this.values = values;
    this.clock = clock;
  }

  /** Does as {@link #of}, for a statement that is refused if it reads the clock. */
  public static ParameterValues withoutTime(List<@Nullable Object> values) {
    ParameterValues made = of(values);
    made.clock.refused = true;
    return made;
  }

  /** Takes a user's values, or throws if one is of a class that SQL has no type for. */
  public static ParameterValues of(List<@Nullable Object> values) {
    Expr.Constant[] constants = new Expr.Constant[values.size()];
    for (int i = 0; i < constants.length; i++) {
      constants[i] = Typing.constant(values.get(i));
    }
    return new ParameterValues(List.of(constants), new StatementClock());
  }

  /** Returns a time in UTC, with no values. */
  public static ParameterValues at(LocalDateTime time) {
    return at(time, List.of());
  }

  /** Does as {@link #of}, with a clock that stands at a time in UTC. */
  public static ParameterValues at(LocalDateTime time, List<@Nullable Object> values) {
    ParameterValues made = of(values);
    made.clock.fixed = time;
    return made;
  }

  /** Returns the statement's time, in UTC. */
  public LocalDateTime time() {
    return clock.time();
  }

  /** Returns the same time with no values, which is what a view in the statement has. */
  public ParameterValues timeOnly() {
    return new ParameterValues(List.of(), clock);
  }

  /** Lets the next use of the time read the clock again. Returns whether it had been used. */
  public boolean forgetTime() {
    boolean used = clock.time != null;
    clock.time = null;
    return used;
  }

  /** Estimates the heap that the values take. */
  public long bytes() {
    @Nullable Object[] plain = new Object[values.size()];
    for (int i = 0; i < plain.length; i++) {
      plain[i] = values.get(i).value();
    }
    return Values.bytesOf(plain);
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
  @SuppressWarnings("ReferenceEquality")
  public Expr substitute(Expr expr) {
    if (expr instanceof Expr.Parameter parameter) {
      return Typing.coerce(values.get(parameter.number() - 1), parameter.type());
    } else if (expr instanceof Expr.StatementTime) {
      return new Expr.Constant(Values.cast(clock.time(), expr.type()), expr.type());
    }
    List<Expr> children = expr.children();
    List<Expr> filled = substitute(children);
    return filled == children ? expr : Evaluator.fold(expr.withChildren(filled));
  }

  /** Returns the very same list if none of them is open. */
  @SuppressWarnings("ReferenceEquality")
  public List<Expr> substitute(List<Expr> exprs) {
    List<Expr> result = exprs;
    for (int i = 0; i < exprs.size(); i++) {
      Expr filled = substitute(exprs.get(i));
      if (filled != exprs.get(i)) {
        result = result == exprs ? new ArrayList<>(exprs) : result;
        result.set(i, filled);
      }
    }
    return result;
  }

  /**
   * Does as {@link #substitute}, for an {@link Evaluator} that has these values. It leaves what
   * that can compute as fast, so that the usual conditions of a prepared statement are not copied.
   */
  public List<Expr> substituteIfNeeded(List<Expr> exprs) {
    for (int i = 0; i < exprs.size(); i++) {
      Expr expr = exprs.get(i);
      if (!isReady(expr)
          && !(expr instanceof Expr.Operation operation && needsNoFolding(operation))) {
        return substitute(exprs);
      }
    }
    return exprs;
  }

  @Nullable Object valueOf(Expr.Parameter parameter) {
    assert isReady(parameter) : "A string must be converted before the statement runs";
    return values.get(parameter.number() - 1).value();
  }

  /** An operation on no column should be folded, and not computed for each row. */
  private boolean needsNoFolding(Expr.Operation operation) {
    boolean hasSlot = false;
    for (int i = 0; i < operation.args().size(); i++) {
      Expr arg = operation.args().get(i);
      if (!isReady(arg)) {
        return false;
      }
      hasSlot |= arg instanceof Expr.Slot;
    }
    return hasSlot;
  }

  /** A string that does not convert must be refused even if no row is found. */
  private boolean isReady(Expr leaf) {
    return leaf instanceof Expr.Slot
        || leaf instanceof Expr.Constant
        || (leaf instanceof Expr.Parameter parameter
            && parameter.type().equals(values.get(parameter.number() - 1).type()));
  }

  /** It is read at its first use, and then stands still. */
  private static final class StatementClock {
    private @Nullable LocalDateTime time;
    private @Nullable LocalDateTime fixed;
    private boolean refused;

    LocalDateTime time() {
      if (fixed != null) {
        return fixed;
      } else if (refused) {
        throw Obstacle.TRANSACTION_MISUSED.of(
            "The statement reads the clock, which an entry of an ordered log cannot do: pass the"
                + " time as a parameter");
      }
      time = time == null ? LocalDateTime.now(ZoneOffset.UTC) : time;
      return time;
    }
  }
}
