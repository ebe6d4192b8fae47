package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.ReadPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sql.parse.Parser;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One execution of a statement: its values, its budget, and its plan. Confined to one thread. */
final class Request {
  /** About what a column of a plan takes, since {@code *} makes many from a single token. */
  private static final long BYTES_PER_COLUMN = 100;

  final ParameterValues values;
  final QueryBudget budget;

  private final PlanCache cache;
  private final PlanCache.Key key;
  private final PreparedSql prepared;
  private boolean isCached;
  private @Nullable StatementPlan plan;
  private long planVersion;

  /** Finds the statement in the cache, or else parses it. */
  Request(String sql, List<@Nullable Object> parameters, QueryBudget budget, PlanCache cache) {
    this.values = ParameterValues.of(parameters);
    this.budget = budget;
    this.cache = cache;
    this.key = new PlanCache.Key(sql, values.types());
    PreparedSql known = cache.get(key);
    this.isCached = known != null;
    if (known == null) {
      prepared = new PreparedSql(Parser.parse(sql, budget));
    } else {
      // The limits of a statement must not depend on whether it happens to be cached.
      budget.check();
      budget.holdStatement(known.parsed.bytes());
      prepared = known;
    }
  }

  /** Returns the statement's plan in a version of the catalog. */
  StatementPlan planIn(BoundCatalog catalog) {
    if (plan == null || planVersion != catalog.catalog.version) {
      plan = StackGuard.get(() -> prepared.planFor(catalog, values, budget));
      planVersion = catalog.catalog.version;
    }
    StatementPlan current = plan;
    // CREATE and DROP are not worth keeping, since they make their own plans stale.
    if (!isCached && (current instanceof ReadPlan || current instanceof WritePlan.RowChange)) {
      isCached = true;
      cache.add(key, prepared, weightOf(current, catalog.catalog));
    }
    return current;
  }

  private long weightOf(StatementPlan bound, Catalog catalog) {
    long columns = bound.columns().size();
    if (bound instanceof ReadPlan.Explain explain) {
      columns = explain.query().columns().size();
    }
    for (String table : bound.writes()) {
      columns += catalog.table(table).layout().types.length;
    }
    return 2L * key.sql().length() + prepared.parsed.bytes() + BYTES_PER_COLUMN * columns;
  }
}
