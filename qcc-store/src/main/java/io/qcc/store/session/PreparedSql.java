package io.qcc.store.session;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.sql.syntax.ParsedStatement;
import io.qcc.store.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * A parsed statement, and its open plan for one list of types in one version of the catalog.
 *
 * @param openPlan null if the statement must be bound with its values each time
 */
record PreparedSql(ParsedStatement parsed, long catalogVersion, @Nullable StatementPlan openPlan) {
  private static final long BYTES_PER_NODE = 64;

  /**
   * Returns about what it takes of the heap, or any figure above the limit. A plan can be far
   * larger than its text, through {@code *}, aliases and folded constants.
   */
  long estimateBytes(long limit) {
    long bytes = 2L * parsed.text().length() + parsed.bytes();
    if (openPlan != null && bytes <= limit) {
      for (Expr expr : openPlan.expressions().toList()) {
        bytes = add(bytes + BYTES_PER_NODE, expr, limit);
      }
    }
    return bytes;
  }

  private static long add(long before, Expr expr, long limit) {
    long bytes = before + BYTES_PER_NODE;
    if (expr instanceof Expr.Constant constant) {
      bytes += Values.bytesOf(new Object[] {constant.value()});
    } else if (expr instanceof Expr.InList in) {
      bytes += Values.bytesOf(in.constants().toArray());
    }
    for (Expr child : expr.children()) {
      bytes = bytes > limit ? bytes : add(bytes, child, limit);
    }
    return bytes;
  }
}
