package io.qcc.store.sql.bind;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.parse.Parser;
import io.qcc.store.sqlstate.Refusal;
import java.util.List;
import java.util.function.Supplier;

/** Binds the CHECKs and the defaults of one schema, from the SQL that it keeps of them. */
final class RuleBinder {
  private final Schema schema;
  private final BoundCatalog catalog;
  private final QueryBudget budget;

  RuleBinder(Schema schema, BoundCatalog catalog, QueryBudget budget) {
    this.schema = schema;
    this.catalog = catalog;
    this.budget = budget;
  }

  /** The table has no name in the condition's scope, so that a rename leaves the text right. */
  Expr condition(String sql) {
    return placed(
        "a CHECK of table " + schema.name(),
        () -> {
          ExpressionBinder binder = binderOf(sql);
          binder.scope.addNamelessTable(schema);
          Expr condition =
              Typing.coerce(binder.bindScalar(Parser.parseExpression(sql, budget)), Type.BOOLEAN);
          if (condition.isOpen()) {
            throw Refusal.INVALID_DEFINITION.of(
                "The time cannot be read, since a row that passed could come to fail");
          }
          return condition;
        });
  }

  /**
   * Returns a column's default, which has the column's type, and is a constant unless it is open.
   */
  Expr defaultOf(int column) {
    Schema.Field field = schema.columns().get(column);
    String sql = schema.defaultSql(field.name()).orElse(null);
    if (sql == null) {
      return new Expr.Constant(null, field.type());
    }
    return placed(
        "the default of column " + schema.name() + "." + field.name(),
        () -> {
          Expr given = binderOf(sql).bindScalar(Parser.parseExpression(sql, budget));
          Expr typed = Typing.cast(given, field.type());
          // One that reads the clock is tried too, so that it is refused now and not at each
          // insert.
          Object value = new Evaluator(budget).evaluate(noValues().substitute(typed));
          return typed.isOpen() ? typed : new Expr.Constant(value, field.type());
        });
  }

  private ExpressionBinder binderOf(String sql) {
    return ExpressionBinder.withoutSubqueries(
        new BindContext(catalog, noValues(), true, budget, sql),
        new Scope(),
        "a CHECK or a DEFAULT");
  }

  private Expr placed(String place, Supplier<Expr> binding) {
    try {
      return binding.get();
    } catch (InvalidRequestException e) {
      throw Refusal.within(e, schema.name(), place);
    }
  }

  private static ParameterValues noValues() {
    return ParameterValues.of(List.of());
  }
}
