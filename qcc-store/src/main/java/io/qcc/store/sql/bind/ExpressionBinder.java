package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.function.FunctionRegistry;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Binds the expressions of one block, in its scope. */
final class ExpressionBinder implements Expression.Visitor<Expr> {
  final Scope scope;
  final WindowBinder windows;

  private final Environment environment;
  private final BindContext context;

  /** Where its expressions stand, for a message, if that place takes no subquery. */
  private final @Nullable String closedPlace;

  /** {@code SET (a, b) = (SELECT ...)} asks for each column of one query, which is bound once. */
  private List<Expr> lastRow = List.of();

  ExpressionBinder(Environment environment, Scope scope) {
    this(environment, scope, null);
  }

  private ExpressionBinder(Environment environment, Scope scope, @Nullable String closedPlace) {
    this.environment = environment;
    this.context = environment.context();
    this.scope = scope;
    this.closedPlace = closedPlace;
    this.windows = new WindowBinder(this, context);
  }

  /** Returns a binder that refuses subqueries, by the name of the place that it is for. */
  static ExpressionBinder withoutSubqueries(BindContext context, Scope scope, String place) {
    return new ExpressionBinder(Environment.of(context), scope, place);
  }

  Expr bind(Expression node) {
    context.budget().check();
    Expr expr = node.accept(this);
    environment.size().count(expr);
    return expr;
  }

  List<Expr> bindAll(List<Expression> nodes) {
    List<Expr> bound = new ArrayList<>(nodes.size());
    for (Expression node : nodes) {
      bound.add(bind(node));
    }
    return bound;
  }

  /** Binds the ORDER BY of a window or an aggregate, where a number is only a number. */
  List<Expr.SortKey> bindSortKeys(List<Select.SortKey> keys) {
    return keys.stream()
        .map(key -> new Expr.SortKey(bind(key.expression()), key.descending(), key.nullsFirst()))
        .toList();
  }

  /** Binds a LIMIT or an OFFSET, which must be known before any row is read. */
  Expr bindRowCount(Expression node) {
    Expr count = bind(node);
    Placement.requireNoWindow(count, node, context);
    if (count.contains(
        part ->
            part instanceof Expr.Outer
                || (part instanceof Expr.Subquery subquery && !subquery.arguments().isEmpty()))) {
      throw Refusal.NOT_SUPPORTED.of(
          "A LIMIT or an OFFSET that depends on another query's row is not supported"
              + context.placeOf(node));
    }
    return count;
  }

  /** Binds an expression in a clause where aggregates and windows have no place. */
  Expr bindScalar(Expression node) {
    Expr expr = bind(node);
    Placement.requireNoWindow(expr, node, context);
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
    Expr own = scope.find(node.table(), node.name());
    if (own != null) {
      environment.correlation().noteOwnColumn();
      return own;
    }
    Expr found = environment.outerColumn(node.table(), node.name());
    if (found == null) {
      throw scope.noColumn(node.table(), node.name());
    }
    return found;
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
    if (node.left() instanceof Expression.Row || node.right() instanceof Expression.Row) {
      return RowComparisons.of(node.operator(), bindRow(node.left()), bindRow(node.right()));
    }
    Expr left = bind(node.left());
    Expression.Interval interval = BinaryOperators.intervalAfter(node);
    return interval != null
        ? BinaryOperators.withInterval(
            node.operator(), left, bind(interval.amount()), interval.unit())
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
    if (node.operand() instanceof Expression.Row row) {
      return RowComparisons.in(bindRow(row), node.items().stream().map(this::bindRow).toList());
    }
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
    return new CallBinder(this, environment).bind(node);
  }

  @Override
  public Expr visit(Expression.CallWithClauses node) {
    return new CallBinder(this, environment).bind(node);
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

  @Override
  public Expr visit(Expression.Row node) {
    throw RowComparisons.misplacedRow(context.placeOf(node));
  }

  @Override
  public Expr visit(Expression.Subquery node) {
    if (node.column() == 0) {
      lastRow = subquery(node.query(), node).row();
    }
    if (lastRow.size() != node.width()) {
      throw SubqueryBinder.wrongWidth(lastRow.size(), node.width(), context.placeOf(node));
    }
    return lastRow.get(node.column());
  }

  @Override
  public Expr visit(Expression.Exists node) {
    return subquery(node.query(), node).exists();
  }

  @Override
  public Expr visit(Expression.Quantified node) {
    List<Expr> operands = bindRow(node.operand());
    return subquery(node.query(), node).quantified(operands, node.operator(), node.all());
  }

  private SubqueryBinder subquery(Select query, Expression node) {
    if (closedPlace != null) {
      throw Refusal.NOT_SUPPORTED.of(
          "A subquery in " + closedPlace + " is not supported" + context.placeOf(node));
    }
    return new SubqueryBinder(query, environment, scope);
  }

  /** Binds one side of a comparison of rows. A lone value is a row of one. */
  private List<Expr> bindRow(Expression node) {
    if (node instanceof Expression.Subquery subquery) {
      return subquery(subquery.query(), node).row();
    }
    return node instanceof Expression.Row row ? bindAll(row.values()) : List.of(bind(node));
  }

  private Expr connect(Operator operator, List<Expression> operands) {
    List<Expr> args = bindAll(operands);
    args.replaceAll(arg -> Typing.coerce(arg, Type.BOOLEAN));
    return Typing.operation(operator, Type.BOOLEAN, args);
  }
}
