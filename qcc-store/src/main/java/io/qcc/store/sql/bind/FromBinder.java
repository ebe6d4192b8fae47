package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;

/** Binds the tables of FROM into a scope, and collects the conditions of their joins. */
final class FromBinder {
  private static final int MAX_TABLES = 16;

  final List<QueryPlan.Source> sources = new ArrayList<>();

  /** The conditions of the inner joins, which mean the same as they would in WHERE. */
  final List<Expr> filters = new ArrayList<>();

  private final ExpressionBinder binder;
  private final Scope scope;

  FromBinder(ExpressionBinder binder) {
    this.binder = binder;
    this.scope = binder.scope;
  }

  void add(Select.FromItem item, Relation relation) {
    if (sources.size() == MAX_TABLES) {
      throw Refusal.LIMIT_EXCEEDED.of("A query may join at most " + MAX_TABLES + " tables");
    }
    String name = item.table().visibleName();
    // These are looked up first, while the new table cannot make their names ambiguous.
    List<Expr.ColumnRef> shared = item.using().stream().map(using -> shared(using, name)).toList();
    scope.addTable(name, Binder.schemaOf(relation));
    List<Expr> conditions = new ArrayList<>(binder.bindConditions(item.on()));
    for (Expr.ColumnRef earlier : shared) {
      Expr.ColumnRef own = scope.column(name, scope.nameOf(earlier));
      conditions.add(Typing.compare(Operator.EQUAL, earlier, own));
      scope.hide(own);
    }
    sources.add(
        switch (item.joinType()) {
          case LEFT -> new QueryPlan.Source(relation, conditions);
          case INNER -> {
            filters.addAll(conditions);
            yield new QueryPlan.Source(relation, null);
          }
        });
  }

  /**
   * A table before a name in USING adds nothing, as long as it is one of the two that are joined.
   */
  private Expr.ColumnRef shared(Expression.ColumnName using, String joined) {
    Expr.ColumnRef earlier = scope.column(null, using.name());
    String table = using.table();
    if (table != null
        && !table.equalsIgnoreCase(scope.tableNameOf(earlier))
        && !table.equalsIgnoreCase(joined)) {
      throw Refusal.NOT_SUPPORTED.of(
          "A qualified name in USING, of another table, is not supported: "
              + table
              + "."
              + using.name());
    }
    return earlier;
  }
}
