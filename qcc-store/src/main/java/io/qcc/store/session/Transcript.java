package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.ReadView;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.draft.Baseline;
import io.qcc.store.draft.Draft;
import io.qcc.store.draft.SnapshotNeeded;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.planner.Planner;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The steps of a transaction of statements, and the draft that they have made. It can bring that
 * draft to any later state of the store: if what the steps have read is still there, it stands, and
 * otherwise they run again. Confined to one thread.
 */
final class Transcript {
  /** A shared undo log is lost whenever it is full, so one loss is no reason to give up. */
  private static final int MAX_VIEWS = 3;

  private final Database database;
  private final long maxBytes;
  private final List<Step> steps = new ArrayList<>(4);

  /** Whether the first statement that fails ends it. */
  private final boolean stopsAtFailure;

  /** Null if the steps must run again. */
  private @Nullable Draft draft;

  /** The number of steps that have made the draft. */
  private int done;

  private long rereads;
  private boolean needsSnapshot;
  private boolean hasDrawnKeys;
  private boolean mayAccumulate = true;
  private @Nullable RuntimeException failure;

  // The tables that the first steps may touch, and those that they may change, in one catalog.
  private final List<TableDescriptor> tables = new ArrayList<>(2);
  private final Set<String> targets = new HashSet<>(2);
  private @Nullable Catalog tablesCatalog;
  private int stepsInTables;

  Transcript(Database database, boolean stopsAtFailure) {
    this(database, stopsAtFailure, Draft.MAX_BYTES);
  }

  Transcript(Database database, boolean stopsAtFailure, long maxBytes) {
    this.maxBytes = maxBytes;
    this.database = database;
    this.stopsAtFailure = stopsAtFailure;
  }

  /** Adds a step, which runs when the draft is next brought forward. */
  void add(Step step) {
    steps.add(step);
  }

  /** Takes back the last step, whose outcome nobody is going to see. */
  void removeLast() {
    Step last = steps.remove(steps.size() - 1);
    stepsInTables = Math.min(stepsInTables, steps.size());
    // The draft may name the keys that are given back here.
    if (done > steps.size() || (last instanceof StatementStep step && step.hasDrawnKeys())) {
      draft = null;
    }
    last.release();
  }

  /** Returns the draft, if it has all the steps. */
  @Nullable Draft draftIfComplete() {
    return done == steps.size() ? draft : null;
  }

  /**
   * Runs the last steps if they only set savepoints or roll back, which needs no baseline. Returns
   * whether the draft then has all the steps.
   */
  boolean catchUpWithSavepoints() {
    while (draft != null && done < steps.size() && !(steps.get(done) instanceof StatementStep)) {
      steps.get(done).mark = draft.changeCount();
      steps.get(done++).runOn(draft, QueryBudget.unlimited());
    }
    return draftIfComplete() != null;
  }

  /**
   * Runs the last step where the draft stands, if it is the only new one and reads no row. What has
   * been shown is then still true of that state. Returns whether it has run.
   */
  boolean tryRunInPlace(StatementPlan plan, QueryBudget limits) {
    Draft current = draft;
    if (current == null
        || done != steps.size() - 1
        || current.catalog != database.catalog()
        || !Planner.readsNoRow(plan, current.catalog)) {
      return false;
    }
    try {
      bringTo(current.baseline(), limits);
      return true;
    } catch (SnapshotNeeded grownLarge) {
      draft = null;
      return false;
    }
  }

  /** Returns the draft, which has just been brought forward. */
  Draft draft() {
    return Objects.requireNonNull(draft);
  }

  /** Returns what has stopped the steps, if anything. */
  @Nullable RuntimeException failure() {
    return failure;
  }

  /** Has the steps run again, whatever has changed. */
  void discardDraft() {
    draft = null;
  }

  /** Has them run again, and then hold each row that they add to. */
  void stopAccumulating() {
    mayAccumulate = false;
    draft = null;
  }

  /**
   * Brings the draft to a new view, and returns that to be closed. It returns null if the steps
   * need a snapshot.
   *
   * @param newest whether the view must show the commits that are not durable yet
   */
  @Nullable Baseline tryBringToView(boolean newest, QueryBudget limits) {
    for (int i = 0; i < MAX_VIEWS && !needsSnapshot; i++) {
      Catalog catalog = database.catalog();
      Baseline view =
          Baseline.ofView(database, catalog, tablesIn(catalog, limits), newest, limits::check);
      try {
        if (view != null) {
          return bringToOrClose(view, limits);
        }
      } catch (ReadView.Lost lost) {
        draft = null;
      } catch (SnapshotNeeded needed) {
        draft = null;
        needsSnapshot = true;
      }
    }
    return null;
  }

  /** Brings the draft to a snapshot of its tables that may not be durable, and returns that. */
  Baseline bringToNewestSnapshot(QueryBudget limits) {
    while (true) {
      Catalog catalog = database.catalog();
      PinnedSnapshot snapshot =
          database.pinToRead(
              tablesIn(catalog, limits).stream().map(TableDescriptor::name).toList(),
              limits::check);
      if (snapshot.catalog == catalog) {
        return bringToOrClose(Baseline.ofSnapshot(snapshot), limits);
      }
      snapshot.close();
    }
  }

  /** Brings the draft to a baseline, or throws if a step that was shown would now differ. */
  void bringTo(Baseline baseline, QueryBudget limits) {
    database.health.check();
    Draft current = draft;
    if (current != null && !baseline.showsTheSameAs(current.baseline())) {
      rereads += current.readCount();
    }
    draft = null; // A draft that is half moved must not outlast a failure.
    if (current == null || !current.moveTo(baseline)) {
      current = new Draft(baseline, mayAccumulate, maxBytes);
      done = 0;
      failure = null;
    }
    draft = current;
    for (; done < steps.size() && failure == null; done++) {
      Step step = steps.get(done);
      step.mark = current.changeCount();
      run(step, current, limits);
      failure = stopsAtFailure && step instanceof StatementStep ran ? ran.failure() : null;
    }
  }

  /** Returns how many rows and searches it has read again, to learn whether they had changed. */
  long rereads() {
    return rereads;
  }

  /** Whether any run of any step has generated a key. */
  boolean hasDrawnKeys() {
    return hasDrawnKeys;
  }

  /** Returns the tables that the steps may touch in a version of the catalog. */
  List<TableDescriptor> tablesIn(Catalog catalog, QueryBudget limits) {
    if (catalog != tablesCatalog) {
      tablesCatalog = catalog;
      tables.clear();
      targets.clear();
      stepsInTables = 0;
    }
    for (; stepsInTables < steps.size(); stepsInTables++) {
      if (steps.get(stepsInTables) instanceof StatementStep step) {
        addTablesOf(step, catalog, limits);
      }
    }
    return tables;
  }

  /** Whether the steps may change one of the {@link #tablesIn} the last catalog. */
  boolean mayChange(TableDescriptor table) {
    return targets.contains(table.name());
  }

  /** Gives back the keys that no commit has used. It may be repeated. */
  void release() {
    for (int i = steps.size() - 1; i >= 0; i--) {
      steps.get(i).release();
    }
  }

  private void run(Step step, Draft current, QueryBudget limits) {
    long readBefore = current.readCount();
    draft = null; // After an error, the step may not have been undone.
    try {
      step.runOn(current, limits);
      draft = current;
    } catch (RuntimeException e) {
      // A full stack may have left the record half made. And what a refused statement has read
      // would go on taking memory, and be claimed, though nobody was told of it.
      boolean isSpoilt =
          Refusal.TOO_COMPLEX.isReasonOf(e) || current.readCount() - readBefore > Draft.FEW_ROWS;
      draft = isSpoilt ? null : current;
      throw e;
    } finally {
      hasDrawnKeys |= step instanceof StatementStep statement && statement.hasDrawnKeys();
    }
  }

  private Baseline bringToOrClose(Baseline baseline, QueryBudget limits) {
    try {
      bringTo(baseline, limits);
      return baseline;
    } catch (RuntimeException | Error e) {
      baseline.close();
      throw e;
    }
  }

  private void addTablesOf(StatementStep step, Catalog catalog, QueryBudget limits) {
    StatementPlan plan;
    try {
      plan = step.planIn(catalog, limits);
    } catch (InvalidRequestException comesAgainWhenItRuns) {
      return;
    }
    if (plan instanceof WritePlan.RowChange change) {
      targets.add(change.target());
    }
    List<TableDescriptor> read = step.request.lookups().tablesToRead(plan, catalog);
    for (int i = 0; i < read.size(); i++) {
      if (!hasTable(read.get(i))) {
        tables.add(read.get(i));
      }
    }
  }

  private boolean hasTable(TableDescriptor table) {
    for (int i = 0; i < tables.size(); i++) {
      if (tables.get(i).handle() == table.handle()) {
        return true;
      }
    }
    return false;
  }
}
