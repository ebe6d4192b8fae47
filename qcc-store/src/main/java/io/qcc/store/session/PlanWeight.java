package io.qcc.store.session;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.BlockContents;
import io.qcc.store.plan.ConflictAction;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.ReadPlan;
import io.qcc.store.plan.Returning;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.value.Values;

/**
 * Estimates what a prepared statement takes of the heap. A plan can be far larger than its text,
 * through {@code *}, aliases, folded constants and grouping sets.
 */
final class PlanWeight {
  private static final long BYTES_PER_NODE = 64;

  private final long limit;
  private long bytes;

  private PlanWeight(long limit) {
    this.limit = limit;
  }

  /** It may stop counting once it is above the limit. */
  static long of(PreparedSql statement, long limit) {
    PlanWeight weight = new PlanWeight(limit);
    weight.bytes = 2L * statement.parsed().text().length() + statement.parsed().bytes();
    StatementPlan open = statement.openPlan();
    StatementPlan plan = open instanceof ReadPlan.ExplainChange explain ? explain.change() : open;
    QueryPlan query = plan == null ? null : plan.query();
    if (query != null) {
      BlockContents.allBlocks(query).forEach(weight::add);
    } else if (plan instanceof WritePlan.InsertValues insert) {
      insert.rows().forEach(row -> row.forEach(weight::add));
    }
    if (plan instanceof WritePlan.RowChange change) {
      weight.addClausesOf(change);
    }
    return weight.bytes;
  }

  private void addClausesOf(WritePlan.RowChange change) {
    QueryPlan asking = change.clauseSubqueries();
    if (asking != null) {
      BlockContents.allBlocks(asking).forEach(this::add);
    }
    Returning returning = change.returning();
    if (returning != null) {
      returning.outputs().forEach(this::add);
    }
    ConflictAction action = change.onConflict();
    if (action != null) {
      action.updatedRow().forEach(this::add);
      action.conditions().forEach(this::add);
    }
  }

  private void add(QueryPlan query) {
    bytes += BYTES_PER_NODE * query.columns().size();
    BlockContents.of(query).expressions().forEach(this::add);
    QueryPlan.Aggregation aggregation = query.aggregation();
    if (aggregation != null) {
      bytes += aggregation.sets().size() * (BYTES_PER_NODE + aggregation.keys().size() / Byte.SIZE);
    }
  }

  private void add(Expr expr) {
    if (bytes > limit) {
      return;
    }
    bytes += BYTES_PER_NODE;
    if (expr instanceof Expr.Constant constant) {
      bytes += Values.bytesOf(new Object[] {constant.value()});
    } else if (expr instanceof Expr.InList in) {
      bytes += Values.bytesOf(in.constants().toArray());
    }
    for (Expr child : expr.children()) {
      add(child);
    }
  }
}
