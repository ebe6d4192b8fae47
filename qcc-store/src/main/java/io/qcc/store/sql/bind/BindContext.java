package io.qcc.store.sql.bind;

import io.qcc.store.core.Catalog;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.ParsedStatement;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * What the binders of one statement share.
 *
 * @param open whether the parameters and the statement's time are left open
 * @param text the statement, for the places in messages
 * @param boundViews the plain views that had to be bound for this statement alone, by their names
 * @param namesInFrom collects the tables and views that this text names
 */
record BindContext(
    BoundCatalog bound,
    ParameterValues values,
    boolean open,
    QueryBudget budget,
    String text,
    Map<String, PlainView> boundViews,
    Set<String> namesInFrom) {
  BindContext(
      BoundCatalog bound, ParameterValues values, boolean open, QueryBudget budget, String text) {
    this(bound, values, open, budget, text, new HashMap<>(), new HashSet<>());
  }

  Catalog catalog() {
    return bound.catalog;
  }

  /** Puts in the values of the parameters and of the time, unless those are left open. */
  Expr substituteUnlessOpen(Expr expr) {
    return open ? expr : values.substitute(expr);
  }

  /** Returns the context for a stored view's query, which has no parameters. */
  BindContext forDefinition(String sql) {
    return new BindContext(
        bound, values.timeOnly(), open, budget, sql, boundViews, new HashSet<>());
  }

  /** Returns the end of a message, which says where a node stands. */
  String placeOf(Expression node) {
    return ParsedStatement.placeOf(text, node.offset());
  }
}
