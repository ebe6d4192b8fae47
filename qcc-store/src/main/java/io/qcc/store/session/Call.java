package io.qcc.store.session;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.sql.syntax.WantedKeys;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement as a user has asked for it, with the budget that started at the call. */
public record Call(
    String sql, List<@Nullable Object> parameters, QueryBudget budget, @Nullable WantedKeys keys) {}
