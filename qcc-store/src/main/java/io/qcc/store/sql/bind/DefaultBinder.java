package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Identity;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Binds the values that one statement gives to a table's columns, where DEFAULT may stand. */
final class DefaultBinder {
  static final Expr GENERATED = new Expr.Constant(WritePlan.Generated.KEY, Type.INTEGER);

  private static final String KEYWORD = "default";

  private final Layout table;
  private final BindContext context;
  private final Map<Integer, Expr> defaults = new HashMap<>();

  DefaultBinder(Layout table, BindContext context) {
    this.table = table;
    this.context = context;
  }

  Expr bind(int column, Expression value, ExpressionBinder binder) {
    if (isKeyword(value, binder)) {
      return defaultOf(column);
    }
    requireSettable(column);
    return binder.bindScalar(value);
  }

  /** Returns {@link #GENERATED} for an identity. */
  Expr defaultOf(int column) {
    return table.generatesKeys && table.isKey(column)
        ? GENERATED
        : defaults.computeIfAbsent(column, this::bindDefault);
  }

  void requireSettable(int column) {
    if (table.schema.identity().equals(Optional.of(Identity.ALWAYS)) && table.isKey(column)) {
      throw Refusal.GENERATED_ALWAYS.of(
          table.name(),
          "Column "
              + table.schema.key().get(0)
              + " is GENERATED ALWAYS: leave it out, or give DEFAULT");
    }
  }

  private Expr bindDefault(int column) {
    RuleBinder binder = new RuleBinder(table.schema, context.bound(), context.budget());
    return context.substituteUnlessOpen(binder.defaultOf(column));
  }

  /** The word is not reserved, so it means a column if it is quoted, or if one in scope has it. */
  private boolean isKeyword(Expression value, ExpressionBinder binder) {
    return value instanceof Expression.ColumnName name
        && name.table() == null
        && name.name().equalsIgnoreCase(KEYWORD)
        && context.text().regionMatches(true, name.offset(), KEYWORD, 0, KEYWORD.length())
        && (binder.scope.tableCount() == 0 || table.schema.indexOf(KEYWORD) < 0);
  }
}
