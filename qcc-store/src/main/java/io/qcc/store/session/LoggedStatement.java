package io.qcc.store.session;

import io.qcc.store.expr.ParameterValues;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.sql.syntax.WantedKeys;
import io.qcc.store.sqlstate.Refusal;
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
  private final @Nullable WantedKeys keys;
  private final List<@Nullable Object> parameters;
  private final LocalDateTime time;

  /** The time is the log's, in UTC. */
  public LoggedStatement(
      Session session,
      String sql,
      @Nullable WantedKeys keys,
      List<@Nullable Object> parameters,
      LocalDateTime time) {
    this.keys = keys;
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

  /** Whether it is a CREATE TABLE AS that is going to read rows. */
  public boolean fillsNewTable() {
    return plan() instanceof WritePlan.CreateTableAs as
        && as.withData()
        && !session.database.catalog().tables.containsKey(as.target());
  }

  /** Returns those rows. A body gives them in an order that does not depend on row ids. */
  public Answer readNewRowsIn(BodyStatements body) {
    return body.executeInCall(this::prepare, plan -> ((WritePlan.CreateTableAs) plan).query());
  }

  /** Changes the schema. It takes the rows of a new table, if it {@link #fillsNewTable}. */
  public Answer changeSchema(@Nullable Answer newRows) {
    return session.wholeTables.run(prepare(), newRows == null ? null : newRows.rows());
  }

  public Answer runIn(BodyStatements body) {
    return body.executeInCall(this::prepare, plan -> plan);
  }

  private StatementPlan plan() {
    StatementPlan plan = prepare().planIn(session.bound(session.database.catalog()));
    if (!(plan instanceof WritePlan || plan instanceof QueryPlan)) {
      throw Refusal.NOT_SUPPORTED.of(
          "A log carries no EXPLAIN, SHOW or DESCRIBE: run it as a query on one replica");
    }
    return plan;
  }

  private Request prepare() {
    return session.prepareLogged(sql, keys, ParameterValues.at(time, parameters));
  }
}
