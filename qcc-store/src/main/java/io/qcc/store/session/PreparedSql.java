package io.qcc.store.session;

import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.sql.bind.Binder;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sql.syntax.ParsedStatement;
import org.jspecify.annotations.Nullable;

/**
 * A parsed statement, and its open plan for one list of types, in the newest version of the catalog
 * that it has run in. Thread-safe: threads that race to bind it get equal plans.
 */
final class PreparedSql {
  final ParsedStatement parsed;

  private volatile @Nullable Binding latest;

  PreparedSql(ParsedStatement parsed) {
    this.parsed = parsed;
  }

  /** Returns a plan for these values, which must have the types that it was prepared for. */
  StatementPlan planFor(BoundCatalog catalog, ParameterValues values, QueryBudget budget) {
    long version = catalog.catalog.version;
    Binding known = latest;
    if (known != null && known.catalogVersion == version) {
      return known.openPlan != null
          ? known.openPlan
          : Binder.bindClosed(parsed, catalog, values, budget);
    }
    StatementPlan open = Binder.bindOpen(parsed, catalog, values, budget);
    // An old snapshot's plan must not displace the one that most executions need.
    if (known == null || version > known.catalogVersion) {
      latest = new Binding(version, open);
    }
    return open != null ? open : Binder.bindClosed(parsed, catalog, values, budget);
  }

  /** The plan is null if the statement must be bound with its values each time. */
  private record Binding(long catalogVersion, @Nullable StatementPlan openPlan) {}
}
