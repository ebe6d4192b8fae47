package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds and takes apart conditions, and rewrites them to forms that scans and joins can use. */
final class Conditions {
  private Conditions() {}

  static Expr equal(Expr left, Expr right) {
    return Typing.condition(Operator.EQUAL, left, right);
  }

  static Expr allOf(List<Expr> conditions) {
    return conditions.isEmpty() ? Expr.Constant.TRUE : connect(Operator.AND, conditions);
  }

  /** Returns the arguments of an operation with this operator, or else none. */
  static List<Expr> argsOf(Expr expr, Operator operator) {
    return expr instanceof Expr.Operation node && node.operator() == operator
        ? node.args()
        : List.of();
  }

  /** Returns conditions that all hold exactly when the given ones do. */
  static List<Expr> simplify(List<Expr> conditions) {
    Set<Expr> simple = new LinkedHashSet<>();
    for (Expr condition : conditions) {
      for (Expr conjunct : condition.conjuncts()) {
        List<Expr> arms = argsOf(conjunct, Operator.OR);
        (arms.isEmpty() ? asEqualities(conjunct) : factor(arms))
            .forEach(each -> simple.add(withoutCast(each)));
      }
    }
    simple.remove(Expr.Constant.TRUE);
    return new ArrayList<>(simple);
  }

  /** Returns, for each table of which every arm of an OR demands something, the OR of that. */
  static List<Expr> impliedBy(Expr condition) {
    List<Expr> arms = argsOf(condition, Operator.OR);
    BitSet sources = condition.sources();
    List<Expr> implied = new ArrayList<>();
    for (int source :
        arms.isEmpty() || sources.cardinality() < 2 ? new int[0] : sources.stream().toArray()) {
      List<Expr> demands =
          arms.stream()
              .map(
                  arm ->
                      allOf(
                          arm.conjuncts().stream()
                              .filter(
                                  part -> Block.sourcesOf(part) == 1L << source && cannotFail(part))
                              .toList()))
              .toList();
      if (!demands.contains(Expr.Constant.TRUE)) {
        implied.add(connect(Operator.OR, demands));
      }
    }
    return implied;
  }

  /** Whether a condition cannot be TRUE if all columns of a source are NULL. */
  static boolean rejectsNulls(Expr condition, int source) {
    List<Expr> arms = argsOf(condition, Operator.OR);
    List<Expr> parts = argsOf(condition, Operator.AND);
    List<Expr> negated = argsOf(condition, Operator.NOT);
    List<Expr> tested = negated.isEmpty() ? negated : argsOf(negated.get(0), Operator.IS_NULL);
    return isNullWith(tested.isEmpty() ? condition : tested.get(0), source)
        || (!arms.isEmpty() && arms.stream().allMatch(arm -> rejectsNulls(arm, source)))
        || parts.stream().anyMatch(part -> rejectsNulls(part, source));
  }

  /** Whether it only compares columns and constants, so that any row may be tested with it. */
  static boolean cannotFail(Expr condition) {
    return !condition.contains(
        part ->
            !(part instanceof Expr.ColumnRef
                || isGiven(part)
                || part instanceof Expr.InList
                || (part instanceof Expr.Operation node && !node.operator().canFail())));
  }

  /** Whether it is a value that is known before a block runs. */
  static boolean isGiven(Expr expr) {
    return expr instanceof Expr.Constant
        || expr instanceof Expr.Parameter
        || expr instanceof Expr.StatementTime
        || expr instanceof Expr.Outer;
  }

  private static boolean isNullWith(Expr expr, int source) {
    if (expr instanceof Expr.Operation node) {
      return node.operator().isStrict()
          && node.args().stream().anyMatch(arg -> isNullWith(arg, source));
    }
    return expr instanceof Expr.InList in
        ? isNullWith(in.operand(), source)
        : expr instanceof Expr.ColumnRef column && column.source() == source;
  }

  /**
   * Writes IS NOT DISTINCT FROM between two tables as two equalities, which a hash join can use.
   */
  private static List<Expr> asEqualities(Expr condition) {
    List<Expr> choices = argsOf(condition, Operator.COALESCE);
    List<Expr> sides = choices.size() == 2 ? argsOf(choices.get(0), Operator.EQUAL) : List.of();
    if (sides.isEmpty()
        || sides.stream().anyMatch(side -> side.columns().isEmpty())
        || condition.sources().cardinality() < 2) {
      return List.of(condition);
    }
    List<Expr> areNull =
        sides.stream().map(side -> Typing.condition(Operator.IS_NULL, side)).toList();
    if (!choices.get(1).equals(allOf(areNull))) {
      return List.of(condition);
    }
    return List.of(
        equal(orZero(sides.get(0)), orZero(sides.get(1))), equal(areNull.get(0), areNull.get(1)));
  }

  private static Expr orZero(Expr value) {
    Type type = value.type();
    Object zero = Cells.isObject(type) ? Values.cast("0".repeat(32), type) : Cells.toValue(type, 0);
    return Typing.operation(Operator.COALESCE, type, List.of(value, new Expr.Constant(zero, type)));
  }

  /** Takes what all arms of an OR demand out of it, as in {@code k AND (a OR b)}. */
  private static List<Expr> factor(List<Expr> arms) {
    List<Expr> common = new ArrayList<>(arms.get(0).conjuncts());
    for (Expr arm : arms.subList(1, arms.size())) {
      Set<Expr> own = inBothDirections(arm.conjuncts());
      common.removeIf(part -> !own.contains(part));
    }
    Set<Expr> taken = inBothDirections(common);
    List<Expr> rests =
        arms.stream()
            .map(
                arm ->
                    allOf(arm.conjuncts().stream().filter(part -> !taken.contains(part)).toList()))
            .toList();
    // A part that can fail goes after the OR, which may guard it.
    List<Expr> factors = new ArrayList<>(common.stream().filter(Conditions::cannotFail).toList());
    if (!rests.contains(Expr.Constant.TRUE)) {
      factors.add(connect(Operator.OR, rests));
    }
    factors.addAll(common);
    return factors;
  }

  private static Set<Expr> inBothDirections(List<Expr> conditions) {
    Set<Expr> all = new HashSet<>(conditions);
    for (Expr condition : conditions) {
      List<Expr> sides = argsOf(condition, Operator.EQUAL);
      if (!sides.isEmpty()) {
        all.add(equal(sides.get(1), sides.get(0)));
      }
    }
    return all;
  }

  /**
   * A date plus an interval is a timestamp. If that is a midnight, a date compares with its day.
   */
  private static Expr withoutCast(Expr condition) {
    if (!(condition instanceof Expr.Operation test)
        || !Set.of(Operator.EQUAL, Operator.LESS, Operator.LESS_OR_EQUAL).contains(test.operator())
        || !Values.isTime(test.args().get(0).type())) {
      return condition;
    }
    List<Expr> dates =
        test.args().stream().map(Conditions::asDate).filter(Objects::nonNull).toList();
    return dates.size() == 2 ? test.withChildren(dates) : condition;
  }

  private static @Nullable Expr asDate(Expr time) {
    if (time instanceof Expr.Constant constant && constant.value() != null) {
      Object day = Values.cast(constant.value(), Type.DATE);
      return Values.toTime(day).equals(Values.toTime(constant.value()))
          ? new Expr.Constant(day, Type.DATE)
          : null;
    }
    List<Expr> cast = argsOf(time, Operator.CAST);
    return !cast.isEmpty() && cast.get(0).type().equals(Type.DATE) ? cast.get(0) : null;
  }

  private static Expr connect(Operator operator, List<Expr> args) {
    return args.size() == 1 ? args.get(0) : Typing.operation(operator, Type.BOOLEAN, args);
  }
}
