package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.function.FunctionRegistry;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Binds the expressions of one statement, in its scope. */
final class ExpressionBinder implements Expression.Visitor<Expr> {
  /** The parser bounds what is written. A written operator becomes at most three that are bound. */
  private static final int MAX_DEPTH = 600;

  private static final int MAX_VISITS = 4 << 20;

  final Scope scope = new Scope();

  private final BindContext context;
  private int visitsLeft = MAX_VISITS;

  ExpressionBinder(BindContext context) {
    this.context = context;
  }

  Expr bind(Expression node) {
    context.budget().check();
    Expr expr = node.accept(this);
    measure(expr, 0);
    return expr;
  }

  /** Binds an expression in a clause where aggregates have no place. */
  Expr bindScalar(Expression node) {
    Expr expr = bind(node);
    if (expr.needsGroups()) {
      throw Refusal.GROUPING_ERROR.of("An aggregate cannot stand here" + context.placeOf(node));
    }
    return expr;
  }

  /** Returns the conditions of a WHERE or an ON, or none if there is no such clause. */
  List<Expr> bindConditions(@Nullable Expression node) {
    return node == null ? List.of() : Typing.coerce(bindScalar(node), Type.BOOLEAN).conjuncts();
  }

  @Override
  public Expr visit(Expression.ColumnName node) {
    return scope.resolve(node.table(), node.name());
  }

  @Override
  public Expr visit(Expression.NumberLiteral node) {
    String digits = node.digits();
    boolean hasExponent = digits.indexOf('e') >= 0 || digits.indexOf('E') >= 0;
    return Typing.constant(Values.cast(digits, hasExponent ? Type.DOUBLE : Type.NUMERIC));
  }

  @Override
  public Expr visit(Expression.StringLiteral node) {
    return Typing.constant(node.value());
  }

  @Override
  public Expr visit(Expression.BooleanLiteral node) {
    return Typing.constant(node.value());
  }

  @Override
  public Expr visit(Expression.NullLiteral node) {
    return Expr.Constant.NULL;
  }

  @Override
  public Expr visit(Expression.DateTimeLiteral node) {
    return Typing.coerce(Typing.constant(node.text()), node.type());
  }

  @Override
  public Expr visit(Expression.Interval node) {
    throw Refusal.NOT_SUPPORTED.of(
        "An INTERVAL is not supported other than after + or -" + context.placeOf(node));
  }

  @Override
  public Expr visit(Expression.Parameter node) {
    return context.substituteUnlessOpen(context.values().open(node.number()));
  }

  @Override
  public Expr visit(Expression.Unary node) {
    Expr operand = bind(node.operand());
    return switch (node.operator()) {
      case PLUS -> Typing.arithmetic(Operator.ADD, Typing.constant(0), operand);
      case MINUS -> Typing.arithmetic(Operator.SUBTRACT, Typing.constant(0), operand);
      case NOT -> Typing.condition(Operator.NOT, Typing.coerce(operand, Type.BOOLEAN));
    };
  }

  @Override
  public Expr visit(Expression.Binary node) {
    Expr left = bind(node.left());
    return node.right() instanceof Expression.Interval interval
            && BinaryOperators.takesInterval(node.operator())
        ? BinaryOperators.withInterval(node.operator(), left, interval)
        : BinaryOperators.of(node.operator(), left, bind(node.right()));
  }

  @Override
  public Expr visit(Expression.And node) {
    return connect(Operator.AND, node.operands());
  }

  @Override
  public Expr visit(Expression.Or node) {
    return connect(Operator.OR, node.operands());
  }

  @Override
  public Expr visit(Expression.IsNull node) {
    return Typing.condition(Operator.IS_NULL, bind(node.operand()));
  }

  @Override
  public Expr visit(Expression.IsBoolean node) {
    Expr equal =
        Typing.compare(Operator.EQUAL, bind(node.operand()), Typing.constant(node.value()));
    return Typing.coalesce(List.of(equal, Typing.constant(false)));
  }

  @Override
  public Expr visit(Expression.Between node) {
    Expr value = bind(node.operand());
    return Typing.condition(
        Operator.AND,
        Typing.compare(Operator.LESS_OR_EQUAL, bind(node.low()), value),
        Typing.compare(Operator.LESS_OR_EQUAL, value, bind(node.high())));
  }

  @Override
  public Expr visit(Expression.InList node) {
    List<Expr> all = new ArrayList<>(List.of(bind(node.operand())));
    all.addAll(bindAll(node.items()));
    return Typing.inList(all);
  }

  @Override
  public Expr visit(Expression.Like node) {
    Expr operand = bind(node.operand());
    Expr pattern = bind(node.pattern());
    Expr escape = node.escape() == null ? Typing.constant("") : bind(node.escape());
    List<Expr> args = new ArrayList<>(List.of(operand, pattern, escape));
    args.replaceAll(
        arg ->
            node.ignoresCase()
                ? FunctionRegistry.call("lower", arg)
                : Typing.coerce(arg, Type.STRING));
    return Typing.operation(Operator.LIKE, Type.BOOLEAN, args);
  }

  @Override
  public Expr visit(Expression.Cast node) {
    return Typing.cast(bind(node.operand()), node.type());
  }

  @Override
  public Expr visit(Expression.Case node) {
    Expr subject = node.subject() == null ? null : bind(node.subject());
    List<Expr> conditions = new ArrayList<>();
    List<Expr> results = new ArrayList<>();
    for (Expression.Case.When branch : node.branches()) {
      Expr test = bind(branch.test());
      conditions.add(subject == null ? test : Typing.compare(Operator.EQUAL, subject, test));
      results.add(bind(branch.result()));
    }
    results.add(node.otherwise() == null ? Expr.Constant.NULL : bind(node.otherwise()));
    return Typing.choice(conditions, results);
  }

  @Override
  public Expr visit(Expression.FunctionCall node) {
    Expr call = FunctionRegistry.call(node.name(), bindAll(node.arguments()));
    if (!node.distinct()) {
      return context.substituteUnlessOpen(call); // A function may stand for the statement's time.
    } else if (call instanceof Expr.Aggregate aggregate) {
      return new Expr.Aggregate(aggregate.function(), aggregate.arg(), true, aggregate.type());
    }
    throw Refusal.NOT_SUPPORTED.of(
        "DISTINCT is not supported other than in an aggregate" + context.placeOf(node));
  }

  @Override
  public Expr visit(Expression.CountRows node) {
    return FunctionRegistry.call("count", Expr.Constant.TRUE);
  }

  /** Each key gives one bit of the result, and the first key the highest. */
  @Override
  public Expr visit(Expression.Grouping node) {
    return bindAll(node.keys()).stream()
        .<Expr>map(Expr.Grouping::new)
        .reduce(
            (high, low) ->
                Typing.arithmetic(
                    Operator.ADD,
                    Typing.arithmetic(Operator.MULTIPLY, high, Typing.constant(2)),
                    low))
        .orElseThrow();
  }

  private List<Expr> bindAll(List<Expression> nodes) {
    List<Expr> bound = new ArrayList<>(nodes.size());
    for (Expression node : nodes) {
      bound.add(bind(node));
    }
    return bound;
  }

  private Expr connect(Operator operator, List<Expression> operands) {
    List<Expr> args = bindAll(operands);
    args.replaceAll(arg -> Typing.coerce(arg, Type.BOOLEAN));
    return Typing.operation(operator, Type.BOOLEAN, args);
  }

  /** Aliases, and operators that repeat an operand, can make far more than was written. */
  private void measure(Expr expr, int depth) {
    if (--visitsLeft < 0 || depth > MAX_DEPTH) {
      throw Refusal.TOO_COMPLEX.of("The statement's expressions are too large");
    }
    for (Expr child : expr.children()) {
      measure(child, depth + 1);
    }
  }
}
