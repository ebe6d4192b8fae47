package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.TableName;
import io.qcc.store.sqlstate.Refusal;

/** Binds the query of a materialized view, and refuses what the view could not keep up to date. */
final class FlatQueries {
  private FlatQueries() {}

  static QueryPlan bind(Select select, BindContext context) {
    if (!select.with().isEmpty()) {
      throw refused("WITH");
    } else if (select.qualify() != null || !select.distinctOn().isEmpty()) {
      throw refused("QUALIFY or DISTINCT ON");
    }
    for (Select.FromItem item : select.from()) {
      if (!(item.source() instanceof TableName table)) {
        throw refused("A set operation, VALUES, or anything in FROM but a table and its alias,");
      } else if (item.natural()) {
        throw refused("A NATURAL join");
      } else if (item.joinType() == Select.JoinType.RIGHT
          || item.joinType() == Select.JoinType.FULL) {
        throw refused("A " + item.joinType() + " join");
      } else {
        context.catalog().table(table.name()); // It throws if the name is a view's.
      }
    }
    QueryPlan query = SelectBinder.bindQuery(select, context);
    if (query.expressions().anyMatch(Expr::hasSubquery)) {
      throw refused("A subquery");
    } else if (query.expressions().anyMatch(Placement::hasWindow)) {
      throw refused("A window function");
    } else if (!query.footprint().flat()) {
      throw refused("An aggregate other than count, sum, avg, min, max, bool_and and bool_or");
    }
    return query;
  }

  private static InvalidRequestException refused(String what) {
    return Refusal.NOT_SUPPORTED.of(what + " is not supported in a materialized view");
  }
}
