package io.qcc.store.query;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.expr.QueryBudget;

/** What a query runs on, and within. */
public record Context(PinnedSnapshot cut, QueryBudget limits, Indexes indexes, Views views) {}
