package io.qcc.store.plan;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Schema;
import java.util.List;

/**
 * What a change gives for each of its rows.
 *
 * @param outputs they have a slot for each of the table's columns, in the row as it is written or
 *     as it was deleted
 */
public record Returning(List<Expr> outputs, List<Schema.Field> columns) {}
