package io.qcc.store.plan;

import io.qcc.store.expr.Expr;
import java.util.List;

/**
 * What an INSERT does with a row that would repeat a key or a unique value. Its expressions have a
 * slot for each column of the existing row, and then for each column of the excluded one.
 *
 * @param arbiters the columns of the key and of the UNIQUE constraints that it is for
 * @param set the columns that DO UPDATE sets, or none for DO NOTHING
 * @param updatedRow for DO UPDATE, a value for each of the table's columns
 * @param conditions those of its WHERE
 */
public record ConflictAction(
    List<int[]> arbiters, List<Integer> set, List<Expr> updatedRow, List<Expr> conditions) {

  public boolean updates() {
    return !set.isEmpty();
  }
}
