package io.qcc.store.plan;

import io.qcc.store.core.TableDescriptor;
import io.qcc.store.expr.Expr;
import io.qcc.store.table.Layout;
import java.util.Map;
import java.util.Set;

/**
 * What a migration does to one table.
 *
 * @param next its layout afterwards
 * @param values by their numbers there, the columns that must be computed for the stored rows: a
 *     new one from nothing, and one with another type from its old value, which is slot 0
 * @param added the names of the constraints that the stored rows have not been held to yet
 */
public record Reshape(
    TableDescriptor table, Layout next, Map<Integer, Expr> values, Set<String> added) {

  /** Whether the key has other columns or types, so that all rows must be inserted anew. */
  public boolean changesKey() {
    Layout old = table.layout();
    if (old.keyColumns.length != next.keyColumns.length) {
      return true;
    }
    for (int i = 0; i < old.keyColumns.length; i++) {
      if (next.numberOf(old, old.keyColumns[i]) != next.keyColumns[i]
          || values.containsKey(next.keyColumns[i])) {
        return true;
      }
    }
    return false;
  }
}
