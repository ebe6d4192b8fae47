package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sqlstate.Refusal;

/** Refuses aggregates and windows where they cannot stand. */
final class Placement {
  private Placement() {}

  static boolean hasWindow(Expr expr) {
    return expr.contains(Expr.Window.class::isInstance);
  }

  static void requireNoWindow(Expr expr, Expression node, BindContext context) {
    if (hasWindow(expr)) {
      throw Refusal.GROUPING_ERROR.of(
          "A window function can stand only in the select list, in QUALIFY and in ORDER BY"
              + context.placeOf(node));
    }
  }

  static void requirePlainArguments(Expr aggregate) {
    for (Expr argument : aggregate.children()) {
      if (argument.needsGroups()) {
        throw Refusal.GROUPING_ERROR.of("An aggregate cannot hold another");
      } else if (hasWindow(argument)) {
        throw Refusal.GROUPING_ERROR.of("An aggregate cannot hold a window function");
      }
    }
  }
}
