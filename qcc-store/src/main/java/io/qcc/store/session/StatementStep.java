package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.draft.Draft;
import io.qcc.store.draft.KeyDraws;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.ConflictException;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A query or a change in a transaction of statements. Until its outcome has been shown, each run
 * replaces that. Afterwards each run must agree with it. Confined to one thread.
 */
final class StatementStep extends Step {
  final Request request;
  private final Session session;
  private final Role role;
  private final KeyDraws draws;
  private boolean hasRun;

  // The last run has left a plan and one of the next three, unless its outcome had been shown.
  private @Nullable StatementPlan plan;
  private @Nullable List<@Nullable Object[]> rows;
  private @Nullable Answer stream;
  private @Nullable RuntimeException failure;
  private long changedRows = Answer.NO_COUNT;

  private @Nullable Shown shown;

  /** The kind of transaction that it is part of. */
  enum Role {
    /** It is the only statement, and the commit can check its constraints. */
    ALONE,
    /** Nothing is shown before the commit. */
    IN_BATCH,
    /** Its outcome is shown at once, and a long result streams. */
    INTERACTIVE
  }

  StatementStep(Session session, Request request, Role role) {
    this(session, request, role, new KeyDraws());
  }

  StatementStep(Session session, Request request, Role role, KeyDraws draws) {
    this.draws = draws;
    this.session = session;
    this.request = request;
    this.role = role;
  }

  /** Whether a failure follows from the statement and the rows alone, as a result does. */
  static boolean isOutcome(RuntimeException failure) {
    return failure instanceof ConstraintException
        || failure instanceof NumericOverflowException
        || (failure instanceof InvalidRequestException refusal
            && !refusal.sqlState().startsWith("54"));
  }

  StatementPlan planIn(Catalog catalog, QueryBudget limits) {
    if (hasRun) {
      request.renewBudget(role == Role.INTERACTIVE ? limits : request.budget);
    }
    return request.planIn(session.bound(catalog));
  }

  @Override
  void runOn(Draft draft, QueryBudget limits) {
    rows = null;
    stream = null;
    failure = null;
    try {
      StatementPlan bound = planIn(draft.catalog, limits);
      plan = bound;
      hasRun = true;
      draft.startStatement(draws);
      draft.charge(role == Role.INTERACTIVE ? request.bytes() : 0);
      compute(bound, draft);
      if (shown != null && !shown.matches(answer())) {
        throw conflict();
      }
    } catch (RuntimeException e) {
      draft.undoTo(mark);
      if (!isOutcome(e)) {
        throw e;
      } else if (shown != null && !shown.matches((SqlFailure) e)) {
        throw conflict();
      }
      failure = e;
    }
    if (shown != null) {
      forgetOutcome();
    }
  }

  @Nullable RuntimeException failure() {
    return failure;
  }

  /** Returns the outcome of the last run, which has not failed. */
  Answer answer() {
    return stream != null
        ? stream
        : new Answer(
            Objects.requireNonNull(plan).columns(),
            Objects.requireNonNull(rows).iterator(),
            null,
            changedRows);
  }

  /** Returns or throws the outcome of the last run, to which all later ones are then held. */
  Answer show(Draft draft) {
    draws.markShown();
    try {
      if (failure != null) {
        shown = new Shown((SqlFailure) failure);
        throw failure;
      }
      shown = new Shown(Objects.requireNonNull(plan), changedRows);
      if (stream == null) {
        shown.withAll(Objects.requireNonNull(rows));
        return answer();
      }
      return new Answer(
          stream.columns(), shown.watching(stream.rows()), draft.baseline().snapshot().retain());
    } finally {
      forgetOutcome();
    }
  }

  boolean hasDrawnKeys() {
    return !draws.isEmpty();
  }

  @Override
  void release() {
    draws.end();
  }

  private void compute(StatementPlan bound, Draft draft) {
    DraftQueries queries = new DraftQueries(session, draft);
    if (bound instanceof WritePlan.RowChange change) {
      Changed changed = ChangeExecutor.run(change, queries, request);
      draft.checkSince(mark, role == Role.ALONE);
      rows = changed.rows();
      changedRows = changed.count();
    } else if (role == Role.INTERACTIVE) {
      StackGuard.run(() -> lookUpOrStream((QueryPlan) bound, queries));
    } else {
      rows = StackGuard.get(() -> queries.rowsOf((QueryPlan) bound, request));
    }
  }

  private void lookUpOrStream(QueryPlan query, DraftQueries queries) {
    rows = queries.lookUpUnlessLong(query, request);
    if (rows == null) {
      stream = new Answer(query.columns(), StackGuard.rows(queries.scan(query, request)), null);
    }
  }

  private void forgetOutcome() {
    plan = null;
    rows = null;
    stream = null;
    failure = null;
  }

  private ConflictException conflict() {
    return new ConflictException(
        "Another transaction has changed the outcome of a statement, so this one is rolled back:"
            + " run it again. The statement: "
            + QueriesInBodies.shown(request.sql()));
  }
}
