package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.Relation;
import org.jspecify.annotations.Nullable;

/**
 * What a block can use of the statement around it.
 *
 * @param correlation that of the innermost subquery that the block is, or lies in
 * @param enclosing the innermost block whose columns it may name
 * @param with the innermost WITH
 */
record Environment(
    BindContext context,
    SizeLimit size,
    Correlation correlation,
    @Nullable Enclosing enclosing,
    @Nullable WithClause with) {

  /** Returns the environment of a statement's outermost block. */
  static Environment of(BindContext context) {
    return new Environment(context, new SizeLimit(), new Correlation(null), null, null);
  }

  /** Returns the environment of a subquery, in a block that has this environment. */
  Environment inside(Scope scope) {
    return new Environment(
        context,
        size,
        new Correlation(correlation),
        new Enclosing(scope, correlation, enclosing),
        with);
  }

  Environment seeing(WithClause clause) {
    return new Environment(context, size, correlation, enclosing, clause);
  }

  /** Returns one with the same names, for a block that lies in another subquery. */
  Environment movedTo(Correlation other) {
    return new Environment(context, size, other, enclosing, with);
  }

  /** Returns what a name means in the nearest block around that has it, or null if none has. */
  @Nullable Expr outerColumn(@Nullable String table, String name) {
    for (Enclosing block = enclosing; block != null; block = block.next()) {
      Expr found = block.scope().findFromSubquery(table, name);
      if (found != null) {
        block.correlation().noteOwnColumn();
        return correlation.carry(found, block.correlation());
      }
    }
    return null;
  }

  /** Returns what a name means in FROM. A WITH hides a table or a view. */
  Relation relation(String name) {
    Relation common = with == null ? null : with.find(name, correlation);
    return common != null ? common : context.bound().relation(name, context);
  }

  record Enclosing(Scope scope, Correlation correlation, @Nullable Enclosing next) {}
}
