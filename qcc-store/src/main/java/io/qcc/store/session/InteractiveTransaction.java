package io.qcc.store.session;

import io.qcc.store.core.Database;
import io.qcc.store.draft.Baseline;
import io.qcc.store.draft.Draft;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.ConflictException;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.ReadPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sync.Latch;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A transaction whose statements come one by one, each after the answer to the last. It holds no
 * key before its commit. Not thread-safe.
 *
 * <p>After each statement, all that it has shown is what its statements give on one committed and
 * durable state. While it is small, that is the state of the moment: each statement opens a view,
 * and first brings the draft there. If others have committed meanwhile, that means reading all its
 * rows again. So once it has read many again, it takes one snapshot, and stays on it until its
 * commit.
 *
 * <p>One that has changed nothing takes its place in the serial order at that state, and so needs
 * no turn. Any other takes it at its commit.
 */
public final class InteractiveTransaction implements AutoCloseable {
  /** To read this many rows again costs about what a snapshot costs the writers. */
  private static final int MAX_REREADS = 1024;

  private final Session session;
  private final Database database;
  private final long maxBytes;
  private Transcript transcript;

  /** Those that can be rolled back to, from the oldest. */
  private final List<Step> savepoints = new ArrayList<>(0);

  /** The snapshot that it stays on, once it has one. */
  private @Nullable Baseline pinned;

  private boolean hasChanges;

  /** Set once it has been rolled back for a conflict. */
  private @Nullable ConflictException conflict;

  private boolean ended;

  /** Any thread may set it. The commit polls it, as a statement polls its query's. */
  private volatile boolean commitCancelled;

  public InteractiveTransaction(Session session) {
    this(session, Draft.MAX_BYTES);
  }

  /** Makes one that may keep less memory than is usual. */
  public InteractiveTransaction(Session session, long maxBytes) {
    this.maxBytes = maxBytes;
    this.session = session;
    this.database = session.database;
    this.transcript = new Transcript(database, false, maxBytes);
  }

  /**
   * Runs a statement. One that fails is undone, and the transaction goes on, but for a conflict.
   */
  public Answer execute(Call call) {
    requireUsable();
    Request request = session.prepare(call);
    StatementPlan plan =
        request.planIn(session.bound(pinned != null ? pinned.catalog : database.catalog()));
    if (plan instanceof WritePlan.RowChange) {
      database.requireWritable();
    } else if (plan instanceof WritePlan) {
      return changeSchema(call);
    } else if (!(plan instanceof QueryPlan)) {
      assert plan instanceof ReadPlan;
      return session.execute(call.sql(), call.parameters(), call.budget());
    }
    StatementStep step = new StatementStep(session, request, StatementStep.Role.INTERACTIVE);
    transcript.add(step);
    try {
      if (pinned != null || !transcript.tryRunInPlace(plan, call.budget())) {
        advance(call.budget());
      }

    } catch (RuntimeException | Error e) {
      if (conflict == null) {
        transcript.removeLast();
      }
      throw e;
    }
    Draft draft = transcript.draft();
    hasChanges = draft.changeCount() > 0;
    return step.show(draft);
  }

  /** Returns a savepoint, as an object that only {@link #rollBackTo} understands. */
  public Object savepoint() {
    requireUsable();
    Step savepoint = new Step.Savepoint();
    savepoints.add(savepoint);
    transcript.add(savepoint);
    return savepoint;
  }

  /** Undoes the changes since a savepoint, which stays. Those that were set after it go. */
  public void rollBackTo(Object savepoint) {
    requireUsable();
    int place = savepoints.lastIndexOf(savepoint);
    if (place < 0) {
      throw Obstacle.NO_SUCH_SAVEPOINT.of(
          "The savepoint is another transaction's, or has been rolled back");
    }
    savepoints.subList(place + 1, savepoints.size()).clear();
    transcript.add(new Step.RollBack(savepoints.get(place)));
    hasChanges =
        transcript.catchUpWithSavepoints() ? transcript.draft().changeCount() > 0 : hasChanges;
  }

  /**
   * Commits or throws, and ends it either way. The time is checked only where a cancel is, which is
   * before anything is written, so a commit that has timed out has been rolled back.
   */
  public void commit(long timeoutNanos) {
    try (this) {
      requireUsable();
      if (hasChanges) {
        session.runner.refuseNesting();
        commitChanges(QueryBudget.until(timeoutNanos, () -> commitCancelled));
      }
    }
  }

  /** Stops a commit that has not begun to write, now or later. Any thread may call it. */
  public void cancelCommit() {
    commitCancelled = true;
  }

  /** Whether it keeps something that must be given back even if nobody closes it. */
  public boolean keepsResources() {
    return pinned != null || transcript.hasDrawnKeys();
  }

  /** Rolls back what has not been committed. It may be repeated. */
  @Override
  public void close() {
    ended = true;
    release();
  }

  private void commitChanges(QueryBudget limits) {
    if (!transcript.catchUpWithSavepoints()) {
      advance(limits);
    }
    new TranscriptCommitter(
            database,
            session.runner,
            transcript,
            new TranscriptCommitter.Terms(limits, limits::check, () -> false, false, true))
        .commit();
  }

  /** Runs the steps that have not run, and returns once the state under them is durable. */
  private void advance(QueryBudget limits) {
    try {
      Latch flush = bringForward(limits);
      limits.untimed(
          () -> {
            database.await(flush);
            return true;
          });
    } catch (ConflictException e) {
      conflict = e;
      release();
      throw e;
    }
  }

  private Latch bringForward(QueryBudget limits) {
    if (pinned == null && transcript.rereads() <= MAX_REREADS) {
      try (Baseline view = transcript.tryBringToView(false, limits)) {
        if (view != null) {

          return view.flush();
        }
      }
    }
    if (pinned == null) {
      pinned = Baseline.ofSnapshot(limits.untimed(database::snapshot));
    }
    transcript.bringTo(pinned, limits);
    return Latch.SUCCEEDED;
  }

  /** A change of the schema is a transaction of its own, so this one ends and starts anew. */
  private Answer changeSchema(Call call) {
    if (hasChanges) {
      throw Obstacle.INSIDE_TRANSACTION.of(
          "CREATE, ALTER and DROP commit by themselves, so they cannot follow a change of rows:"
              + " commit or roll back first");
    }
    Answer answer = session.execute(call.sql(), call.parameters(), call.budget());
    release();
    return answer;
  }

  private void requireUsable() {
    database.requireOpen();
    if (ended) {
      throw Obstacle.OUTSIDE_TRANSACTION.of("The transaction has ended");
    } else if (conflict != null) {
      ConflictException again = new ConflictException(String.valueOf(conflict.getMessage()));
      again.initCause(conflict);
      throw again;
    }
  }

  private void release() {
    Baseline snapshot = pinned;
    pinned = null;
    try (snapshot) {
      transcript.release();
    }
    transcript = ended ? transcript : new Transcript(database, false, maxBytes);
    savepoints.clear();
  }
}
