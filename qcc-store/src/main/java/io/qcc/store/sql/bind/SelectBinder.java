package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Binds one SELECT. */
final class SelectBinder {
  private final BindContext context;
  private final ExpressionBinder binder;
  private final Scope scope;
  private final List<Expr> outputs = new ArrayList<>();
  private final List<Schema.Field> columns = new ArrayList<>();

  private SelectBinder(BindContext context) {
    this.context = context;
    this.binder = new ExpressionBinder(context);
    this.scope = binder.scope;
  }

  static QueryPlan bindQuery(Select select, BindContext context) {
    return new SelectBinder(context).bind(select, name -> context.bound().relation(name, context));
  }

  /** Binds the query of a materialized view, which may name only tables. */
  static QueryPlan bindView(Select select, BindContext context) {
    return new SelectBinder(context).bind(select, context.bound()::table);
  }

  private QueryPlan bind(Select select, Function<String, Relation> relations) {
    FromBinder from = new FromBinder(binder);
    for (Select.FromItem item : select.from()) {
      from.add(item, relations.apply(item.table().name()));
    }
    select.items().forEach(this::addItem);
    List<Expr> filters = new ArrayList<>(from.filters);
    filters.addAll(binder.bindConditions(select.where()));
    GroupingBinder grouping = new GroupingBinder(scope, this::key, context);
    if (select.groupBy() != null) {
      grouping.addAll(select.groupBy());
    }
    Expr having =
        select.having() == null ? null : Typing.coerce(binder.bind(select.having()), Type.BOOLEAN);
    List<QueryPlan.SortKey> order = select.orderBy().stream().map(this::sortKey).toList();
    if (select.distinct() && outputs.size() > columns.size()) {
      throw Refusal.INVALID_COLUMN_REFERENCE.of(
          "With DISTINCT, ORDER BY may use only what is selected");
    }
    boolean groups =
        select.groupBy() != null || having != null || outputs.stream().anyMatch(Expr::needsGroups);
    QueryPlan.Aggregation aggregation = groups ? grouping.finish(outputs, having) : null;
    return new QueryPlan(
        from.sources,
        filters,
        aggregation,
        outputs,
        List.copyOf(columns),
        select.distinct(),
        order,
        select.offset() == null ? QueryPlan.NO_OFFSET : binder.bind(select.offset()),
        select.limit() == null ? QueryPlan.NO_LIMIT : binder.bind(select.limit()));
  }

  private void addItem(Select.Item item) {
    if (item instanceof Select.Output output) {
      Expr expr = binder.bind(output.expression());
      if (output.isAlias()) {
        scope.addAlias(output.name(), expr);
      }
      addOutput(
          !output.isAlias() && expr instanceof Expr.ColumnRef column
              ? scope.nameOf(column)
              : output.name(),
          expr);
      return;
    }
    for (Expr.ColumnRef column : scope.columns(((Select.AllColumns) item).table())) {
      addOutput(scope.nameOf(column), column);
    }
    if (scope.tableCount() == 0) {
      throw Refusal.SYNTAX_ERROR.of("SELECT * needs FROM");
    }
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

  /** A key that is not selected becomes one more output, which is dropped after sorting. */
  private QueryPlan.SortKey sortKey(Select.SortKey key) {
    int output = selectedAs(key.expression());
    if (output < 0) {
      Expr expr = key(key.expression());
      if (!outputs.contains(expr)) {
        outputs.add(expr);
      }
      output = outputs.indexOf(expr);
    }
    return new QueryPlan.SortKey(output, key.descending(), key.nullsFirst());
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
