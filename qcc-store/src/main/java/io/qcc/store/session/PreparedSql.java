package io.qcc.store.session;

import io.qcc.store.plan.StatementPlan;
import io.qcc.store.sql.syntax.ParsedStatement;
import org.jspecify.annotations.Nullable;

/**
 * A parsed statement, and its open plan for one list of types in one version of the catalog.
 *
 * @param openPlan null if the statement must be bound with its values each time
 */
record PreparedSql(
    ParsedStatement parsed,
    long catalogVersion,
    @Nullable StatementPlan openPlan,
    LookupPlans lookups) {}
