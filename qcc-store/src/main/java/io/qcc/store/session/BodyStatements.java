package io.qcc.store.session;

import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.txn.RowAccess;
import io.qcc.store.txn.StoreTransaction;
import java.time.LocalDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The SQL inside one run of a body. Confined to the body's thread. */
public final class BodyStatements {
  private final Session session;
  private final RowAccess rows;
  private final BodyQueries queries;

  public BodyStatements(Session session, RowAccess rows) {
    this.session = session;
    this.rows = rows;
    this.queries = new BodyQueries(session, rows);
  }

  /** Runs a query or a change. All rows of its answer have been computed. */
  public Answer execute(String sql, List<@Nullable Object> parameters, long memoryBytes) {
    StoreTransaction txn = rows.transaction();
    LocalDateTime logTime = txn.logTime();
    // An entry of an ordered log must end alike everywhere, whatever the clock and the heap.
    Request request =
        txn.isOrdered()
            ? session.prepare(
                sql,
                logTime == null
                    ? ParameterValues.withoutTime(parameters)
                    : ParameterValues.at(logTime, parameters),
                QueryBudget.unlimited())
            : session.prepare(sql, ParameterValues.of(parameters), QueryBudget.of(memoryBytes));
    StatementPlan plan = request.planIn(session.bound(queries.catalog()));
    if (plan instanceof QueryPlan query) {
      return new Answer(
          plan.columns(), StackGuard.get(() -> queries.rowsOf(query, request)).iterator(), null);
    } else if (plan instanceof WritePlan.RowChange change) {
      return ChangeExecutor.run(change, queries, request).answerTo(change);
    }
    throw Obstacle.INSIDE_TRANSACTION.of(
        "Only SELECT, INSERT, UPDATE and DELETE can run inside a transaction: run this statement on"
            + " the store, outside the body");
  }
}
