package io.qcc.store.session;

import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.txn.LoggedCalls;
import io.qcc.store.txn.RowAccess;
import io.qcc.store.txn.StoreTransaction;
import java.time.LocalDateTime;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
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
    if (logTime != null) {
      return executeInCall(
          () -> session.prepareLogged(sql, null, ParameterValues.at(logTime, parameters)),
          plan -> plan);
    }
    // An entry of an ordered log must end alike everywhere, whatever the clock and the heap.
    Request request =
        txn.isOrdered()
            ? session.prepare(sql, ParameterValues.withoutTime(parameters), QueryBudget.unlimited())
            : session.prepare(sql, ParameterValues.of(parameters), QueryBudget.of(memoryBytes));
    return run(request.planIn(session.bound(queries.catalog())), request);
  }

  /** Runs a part of a statement, or all of it, in a call of a log. */
  Answer executeInCall(Supplier<Request> statement, UnaryOperator<StatementPlan> part) {
    try {
      Request request = statement.get();
      StatementPlan plan = part.apply(request.planIn(session.bound(queries.catalog())));
      request.budget = queries.ofCall;
      return run(plan, request);
    } catch (RuntimeException | Error e) {
      // The procedure could catch a refusal for a full heap or stack, which other replicas may not
      // meet. If even this call finds no stack, it throws an Error, which no procedure may catch.
      LoggedCalls.unlessOfTheMachine(e, session.database);
      throw e;
    }
  }

  private Answer run(StatementPlan plan, Request request) {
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
