package io.qcc.store.session;

import io.qcc.store.core.Database;
import io.qcc.store.draft.Baseline;
import io.qcc.store.draft.SnapshotNeeded;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.txn.TransactionRunner;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Statements that are all known in advance, as one transaction. They run once on a draft to learn
 * their keys. Nothing is shown before the commit, so they can run again as often as they must, and
 * never fail from a conflict. Confined to one thread.
 */
final class Batch {
  private final Database database;
  private final TransactionRunner runner;
  private final Transcript transcript;
  private final List<StatementStep> steps;
  private final StatementStep.Role role;

  /** Each request must be of a query or a change of rows, and there must be at least one. */
  Batch(Session session, List<Request> requests, StatementStep.Role role) {
    this.database = session.database;
    this.runner = session.runner;
    this.role = role;
    this.transcript = new Transcript(database, true);
    this.steps = new ArrayList<>(requests.size());
    for (Request request : requests) {
      StatementStep step = new StatementStep(session, request, role);
      steps.add(step);
      transcript.add(step);
    }
  }

  /**
   * Commits, and returns an answer for each statement.
   *
   * @param mayPin whether it may take a snapshot
   * @throws SnapshotNeeded if it may not but needs to, and so has changed nothing
   */
  List<Answer> commit(boolean mayPin) {
    return commit(mayPin, null);
  }

  /** Does the same, but learns the keys over a guess if there is one, and so opens no view. */
  List<Answer> commit(boolean mayPin, @Nullable Baseline guess) {
    QueryBudget limits = steps.get(0).request.budget;
    try {
      checkStop();
      if (guess != null) {
        transcript.bringTo(guess, limits);
      } else {
        rehearse(mayPin, limits);
      }
      new TranscriptCommitter(
              database,
              runner,
              transcript,
              new TranscriptCommitter.Terms(
                  limits,
                  this::checkStop,
                  this::renewTime,
                  role == StatementStep.Role.ALONE,
                  mayPin))
          .commit();
    } finally {
      transcript.release();
    }
    List<Answer> answers = new ArrayList<>(steps.size());
    for (StatementStep step : steps) {
      answers.add(step.answer());
    }
    return answers;
  }

  private void rehearse(boolean mayPin, QueryBudget limits) {
    Baseline baseline = transcript.tryBringToView(true, limits);
    if (baseline == null && !mayPin) {
      throw new SnapshotNeeded();
    }
    (baseline != null ? baseline : transcript.bringToNewestSnapshot(limits)).close();
  }

  private void checkStop() {
    for (StatementStep step : steps) {
      step.request.budget.check();
    }
  }

  /**
   * A statement that had waited could otherwise store an earlier time than the one it waited for.
   */
  private boolean renewTime() {
    boolean used = false;
    for (StatementStep step : steps) {
      used |= step.request.forgetTime();
    }
    return used;
  }
}
