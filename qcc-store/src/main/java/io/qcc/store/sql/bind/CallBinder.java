package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.expr.WindowFunction;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.function.AggregateFunctions;
import io.qcc.store.function.FunctionRegistry;
import io.qcc.store.function.WindowFunctions;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.WindowDefinition;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;

/** Binds the calls of functions, with the clauses that aggregates and window functions take. */
final class CallBinder {
  /** The aggregates that are written with WITHIN GROUP, and the plain calls that they stand for. */
  private static final Map<String, String> ORDERED_SET =
      Map.of("percentile_cont", "quantile_cont", "percentile_disc", "quantile_disc");

  private final ExpressionBinder binder;
  private final Environment environment;
  private final BindContext context;

  CallBinder(ExpressionBinder binder, Environment environment) {
    this.binder = binder;
    this.environment = environment;
    this.context = environment.context();
  }

  Expr bind(Expression.FunctionCall call) {
    return bind(new Expression.CallWithClauses(call.offset(), call, List.of(), null, null, null));
  }

  Expr bind(Expression.CallWithClauses node) {
    String name = node.call().name();
    if (ORDERED_SET.containsKey(name) != (node.withinGroup() != null)) {
      throw node.withinGroup() == null
          ? Refusal.SYNTAX_ERROR.of(
              name + " needs WITHIN GROUP (ORDER BY ...)" + context.placeOf(node))
          : unsupported("WITHIN GROUP after " + name, node);
    } else if (node.withinGroup() != null || AggregateFunctions.isAggregate(name)) {
      return node.over() == null ? grouped(node) : windowed(node, node.over());
    }
    return notAggregate(node);
  }

  private Expr notAggregate(Expression.CallWithClauses node) {
    String name = node.call().name();
    Expr call = FunctionRegistry.call(name, binder.bindAll(node.call().arguments()));
    if (node.call().distinct() || node.filter() != null || !node.order().isEmpty()) {
      String clause =
          node.call().distinct() ? "DISTINCT" : node.filter() != null ? "FILTER" : "ORDER BY";
      throw Refusal.NOT_SUPPORTED.of(
          clause + " is not supported other than in an aggregate" + context.placeOf(node));
    } else if (WindowFunctions.needsWindow(name) != (node.over() != null)) {
      String mistake = node.over() == null ? " needs OVER" : " cannot have OVER";
      throw Refusal.WRONG_OBJECT_TYPE.of("The function " + name + mistake + context.placeOf(node));
    } else if (node.over() != null && call instanceof Expr.Window window) {
      return window(window.function(), window.args(), window.type(), node.over());
    }
    return context.substituteUnlessOpen(call); // A function may stand for the statement's time.
  }

  private Expr grouped(Expression.CallWithClauses node) {
    Correlation.Mark before = environment.correlation().mark();
    // An aggregate reads the rows of a group, so in it a column never gives way to an alias.
    Predicate<Expr> rule = binder.scope.preferAliasesTo(column -> false);
    Expr call =
        aggregate(
            node,
            aggregate -> {
              Placement.requirePlainArguments(aggregate);
              return environment.correlation().place(aggregate, before);
            });
    binder.scope.preferAliasesTo(rule);
    return call;
  }

  private Expr windowed(Expression.CallWithClauses node, WindowDefinition over) {
    if (node.call().distinct() || !node.order().isEmpty()) {
      throw unsupported(
          (node.call().distinct() ? "DISTINCT" : "ORDER BY")
              + " among the arguments of a window function",
          node);
    }
    return aggregate(
        node, aggregate -> window(aggregate.function(), aggregate.args(), aggregate.type(), over));
  }

  private Expr window(WindowFunction function, List<Expr> args, Type type, WindowDefinition over) {
    Expr window = new Expr.Window(function, args, binder.windows.bind(over), type);
    if (window.children().stream().anyMatch(Placement::hasWindow)) {
      throw Refusal.GROUPING_ERROR.of("A window function cannot hold another");
    }
    return window;
  }

  /** Binds a call of an aggregate, and lets the caller say what stands for the aggregate in it. */
  private Expr aggregate(Expression.CallWithClauses node, Function<Expr.Aggregate, Expr> placing) {
    List<Expr> args = binder.bindAll(node.call().arguments());
    String name = node.call().name();
    if (node.withinGroup() != null) {
      if (args.size() != 1) {
        throw Refusal.UNDEFINED_FUNCTION.of(
            "The function " + name + " takes one fraction" + context.placeOf(node));
      }
      args.add(0, binder.bind(node.withinGroup().expression()));
    }
    return FunctionRegistry.call(ORDERED_SET.getOrDefault(name, name), args)
        .rewrite(
            part ->
                part instanceof Expr.Aggregate plain
                    ? placing.apply(withClauses(plain, node))
                    : null);
  }

  private Expr.Aggregate withClauses(Expr.Aggregate plain, Expression.CallWithClauses node) {
    List<Expr> args = new ArrayList<>(plain.args());
    boolean distinct = node.call().distinct();
    if (distinct && takesTwoValues(plain.function())) {
      throw unsupported("DISTINCT in " + node.call().name(), node);
    }
    if (node.withinGroup() != null) {
      args.set(2, Typing.constant(node.withinGroup().descending()));
    }
    if (node.filter() != null) {
      args.set(
          0,
          Typing.choice(
              List.of(binder.bind(node.filter())), List.of(plain.arg(), Expr.Constant.NULL)));
    }
    List<Expr.SortKey> order = binder.bindSortKeys(node.order());
    if (distinct
        && !order.stream()
            .allMatch(key -> Typing.cast(key.expr(), plain.arg().type()).equals(plain.arg()))) {
      throw Refusal.INVALID_COLUMN_REFERENCE.of(
          "With DISTINCT, an aggregate may be ordered only by its argument"
              + context.placeOf(node));
    }
    // No other aggregate's value depends on the order of its rows.
    boolean isOrdered = plain.function() == Expr.Aggregate.Function.STRING_AGG;
    return new Expr.Aggregate(
        plain.function(), List.copyOf(args), distinct, isOrdered ? order : List.of(), plain.type());
  }

  private static boolean takesTwoValues(Expr.Aggregate.Function function) {
    return function == Expr.Aggregate.Function.CORR
        || function == Expr.Aggregate.Function.COVAR_POP
        || function == Expr.Aggregate.Function.COVAR_SAMP;
  }

  private InvalidRequestException unsupported(String what, Expression node) {
    return Refusal.NOT_SUPPORTED.of(what + " is not supported" + context.placeOf(node));
  }
}
