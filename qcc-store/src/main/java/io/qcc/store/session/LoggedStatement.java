package io.qcc.store.session;

import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.txn.HeldNames;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A statement that a log carries. It is bound anew for each use, since earlier ones may change the
 * catalog.
 */
public final class LoggedStatement {
  private final Session session;
  private final String sql;
  private final List<@Nullable Object> parameters;
  private final LocalDateTime time;

  /** The time is the log's, in UTC. */
  public LoggedStatement(
      Session session, String sql, List<@Nullable Object> parameters, LocalDateTime time) {
    this.session = session;
    this.sql = sql;
    this.parameters = parameters;
    this.time = time;
  }

  /** Returns the names that it holds, which are whole tables, since it runs alone. */
  public HeldNames names() {
    StatementPlan plan = plan();
    return plan instanceof WritePlan change
        ? WholeTableWrites.namesToHold(change, session.database.catalog())
        : new HeldNames(Set.of(), plan.reads());
  }

  public boolean changesSchema() {
    StatementPlan plan = plan();
    return plan instanceof WritePlan && !(plan instanceof WritePlan.RowChange);
  }

  public Answer changeSchema() {
    return session.wholeTables.run(prepare());
  }

  public Answer runIn(BodyStatements body) {
    return body.execute(sql, parameters, Long.MAX_VALUE);
  }

  private StatementPlan plan() {
    return prepare().planIn(session.bound(session.database.catalog()));
  }

  private Request prepare() {
    return session.prepare(sql, ParameterValues.at(time, parameters), QueryBudget.unlimited());
  }
}
