package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Binds one SELECT, and through its FROM and its expressions those in it. */
final class SelectBinder {
  private final BindContext context;
  private final SizeLimit size;
  private final JoinedTables from;
  private final ExpressionBinder binder;
  private final Scope scope;
  private final List<Expr> outputs = new ArrayList<>();
  private final List<Schema.Field> columns = new ArrayList<>();

  private SelectBinder(Select select, Environment outside) {
    Environment environment = WithClause.bind(select.with(), outside);
    this.context = environment.context();
    this.size = environment.size();
    this.from = FromBinder.bind(select.from(), environment);
    this.scope = from.scope;
    this.binder = new ExpressionBinder(environment, scope);
  }

  static QueryPlan bindQuery(Select select, BindContext context) {
    return bindQuery(select, Environment.of(context));
  }

  static QueryPlan bindQuery(Select select, Environment environment) {
    environment.context().budget().check();
    return new SelectBinder(select, environment).bind(select);
  }

  /** Binds a query that is a part of another. */
  static QueryPlan bindNested(Select select, Environment environment) {
    return environment.size().nested(bindQuery(select, environment));
  }

  /** Binds the query of a materialized view, which must be flat, and may name only tables. */
  static QueryPlan bindView(Select select, BindContext context) {
    return FlatQueries.bind(select, context);
  }

  private QueryPlan bind(Select select) {
    select.windows().forEach(binder.windows::define);
    select.items().forEach(this::addItem);
    List<Expr> filters = new ArrayList<>(from.filters);
    filters.addAll(binder.bindConditions(select.where()));
    GroupingBinder grouping = new GroupingBinder(scope, this::key, context);
    if (select.groupBy() != null) {
      grouping.addAll(select.groupBy());
    }
    if (select.groupBy() != null || select.having() != null) {
      // A column that no key holds has no value for a group, so an alias of its name is meant.
      scope.preferAliasesTo(column -> !grouping.isInSomeKey(column));
    }
    Expr having = select.having() == null ? null : having(select.having(), grouping);
    List<QueryPlan.SortKey> order = select.orderBy().stream().map(this::sortKey).toList();
    if (select.distinct() && outputs.size() > columns.size()) {
      throw Refusal.INVALID_COLUMN_REFERENCE.of(
          "With DISTINCT, ORDER BY may use only what is selected");
    }
    List<Integer> distinctOn = select.distinctOn().stream().map(this::outputOf).toList();
    Expression qualify = select.qualify();
    if (qualify != null) {
      outputs.add(Typing.coerce(binder.bind(qualify), Type.BOOLEAN));
    }
    boolean groups =
        select.groupBy() != null || having != null || outputs.stream().anyMatch(Expr::needsGroups);
    QueryPlan.Aggregation aggregation = groups ? grouping.finish(outputs, having) : null;
    QueryPlan block =
        new QueryPlan(
            from.sources,
            filters,
            aggregation,
            outputs,
            List.copyOf(columns),
            select.distinct(),
            order,
            select.offset() == null ? QueryPlan.NO_OFFSET : binder.bindRowCount(select.offset()),
            select.limit() == null ? QueryPlan.NO_LIMIT : binder.bindRowCount(select.limit()));
    return WindowFilters.distinctOn(
        qualify == null ? block : WindowFilters.qualified(block, size), distinctOn, size);
  }

  private Expr having(Expression node, GroupingBinder grouping) {
    Expr condition = binder.bind(node);
    if (!grouping.covers(condition)) {
      // A column that is only a part of a key may share its name with an alias too.
      Predicate<Expr> rule = scope.preferAliasesTo(column -> !grouping.isKey(column));
      condition = binder.bind(node);
      scope.preferAliasesTo(rule);
    }
    Placement.requireNoWindow(condition, node, context);
    return Typing.coerce(condition, Type.BOOLEAN);
  }

  private void addItem(Select.Item item) {
    if (item instanceof Select.Output output) {
      Expr expr = binder.bind(output.expression());
      if (output.isAlias()) {
        scope.addAlias(output.name(), expr);
      }
      addOutput(output.isAlias() ? output.name() : nameOf(output, expr), expr);
      return;
    }
    for (Scope.Column column : scope.named(((Select.AllColumns) item).table())) {
      size.count(column.value());
      addOutput(column.name(), column.value());
    }
    if (scope.tableCount() == 0) {
      throw Refusal.SYNTAX_ERROR.of("SELECT * needs FROM");
    }
  }

  /** An item that is only a column is named as its table spells that, and not by its text. */
  private String nameOf(Select.Output output, Expr expr) {
    if (output.expression() instanceof Expression.ColumnName name) {
      List<Scope.Column> found = scope.matches(name.table(), name.name());
      if (!found.isEmpty()) {
        return found.get(0).name();
      } else if (expr instanceof Expr.Outer) {
        return name.name();
      }
    }
    return expr instanceof Expr.ColumnRef column ? scope.nameOf(column) : output.name();
  }

  private void addOutput(String name, Expr expr) {
    if (columns.size() == Schema.MAX_COLUMNS) {
      throw Refusal.TOO_MANY_COLUMNS.of(
          "A query may select at most " + Schema.MAX_COLUMNS + " columns");
    }
    outputs.add(expr);
    columns.add(new Schema.Field(name, expr.type()));
  }

  /** Binds a key of GROUP BY or ORDER BY, where a whole number is an ordinal of the select list. */
  private Expr key(Expression node) {
    if (!(node instanceof Expression.NumberLiteral number)
        || !number.digits().chars().allMatch(Character::isDigit)) {
      return binder.bind(node);
    }
    int ordinal = number.digits().length() > 9 ? 0 : Integer.parseInt(number.digits());
    if (ordinal < 1 || ordinal > columns.size()) {
      throw Refusal.INVALID_COLUMN_REFERENCE.of(
          "There is no column " + number.digits() + " in the select list" + context.placeOf(node));
    }
    return outputs.get(ordinal - 1);
  }

  private QueryPlan.SortKey sortKey(Select.SortKey key) {
    return new QueryPlan.SortKey(outputOf(key.expression()), key.descending(), key.nullsFirst());
  }

  /** A key that is not selected becomes one more output, which is dropped after sorting. */
  private int outputOf(Expression node) {
    int output = selectedAs(node);
    if (output < 0) {
      Expr expr = key(node);
      if (!outputs.contains(expr)) {
        outputs.add(expr);
      }
      output = outputs.indexOf(expr);
    }
    return output;
  }

  /** In ORDER BY, a bare name means a column of the result before one of a table. */
  private int selectedAs(Expression node) {
    if (node instanceof Expression.ColumnName name && name.table() == null) {
      for (int i = 0; i < columns.size(); i++) {
        if (columns.get(i).name().equalsIgnoreCase(name.name())) {
          return i;
        }
      }
    }
    return -1;
  }
}
