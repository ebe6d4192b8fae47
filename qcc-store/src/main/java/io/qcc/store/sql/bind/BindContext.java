package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.ParsedStatement;

/**
 * What the binders of one statement share.
 *
 * @param open whether the parameters and the statement's time are left open
 * @param text the statement, for the places in messages
 */
record BindContext(
    BoundCatalog catalog, ParameterValues values, boolean open, QueryBudget budget, String text) {

  /** Takes a parameter or the statement's time, and closes it unless those are left open. */
  Expr closeUnlessOpen(Expr expr) {
    return open ? expr : values.close(expr);
  }

  /** Returns the context for a stored view's query, which has no parameters. */
  BindContext forDefinition(String sql) {
    return new BindContext(catalog, values.timeOnly(), open, budget, sql);
  }

  /** Returns the end of a message, which says where a node stands. */
  String placeOf(Expression node) {
    return ParsedStatement.placeOf(text, node.offset());
  }
}
