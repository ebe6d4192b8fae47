package io.qcc.store.sql.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The ON CONFLICT clause of an INSERT. It names columns, a constraint, or neither.
 *
 * @param assignments none for DO NOTHING
 */
public record OnConflict(
    List<Expression.ColumnName> columns,
    @Nullable String constraint,
    List<Statement.Update.Assignment> assignments,
    @Nullable Expression where) {}
