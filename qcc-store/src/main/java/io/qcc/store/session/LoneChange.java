package io.qcc.store.session;

import io.qcc.store.draft.Baseline;
import io.qcc.store.draft.Draft;
import io.qcc.store.draft.SnapshotNeeded;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.QueryMemoryException;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.planner.NestedPlanner;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.TableState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An INSERT, an UPDATE or a DELETE that is a transaction by itself. It runs on the keys of its rows
 * if those are few, and otherwise on whole tables, which is then faster. Confined to one thread.
 */
final class LoneChange {

  private final Session session;
  private final Request request;
  private final WritePlan.RowChange change;
  private final BoundCatalog bound;

  LoneChange(Session session, Request request, WritePlan.RowChange change, BoundCatalog bound) {
    this.session = session;
    this.request = request;
    this.change = change;
    this.bound = bound;
  }

  Answer run() {
    session.runner.refuseNesting();
    session.database.requireWritable();
    if (needsDraft()) {
      return commitDraft(true);
    } else if (mayNeedFewRows()) {
      try {
        return commitDraft(false);
      } catch (SnapshotNeeded | QueryMemoryException tooMany) {
        request.renewBudget(request.budget);
      } catch (InvalidRequestException e) {
        // A draft and a commit of rows must fit in the heap, where a fork's pages can be evicted.
        if (!Refusal.LIMIT_EXCEEDED.isReasonOf(e)) {
          throw e;
        }
        request.renewBudget(request.budget);
      }
    }
    return session.wholeTables.run(request);
  }

  /** Whether it runs on a draft whatever its size, since a fork has no way to do it. */
  boolean needsDraft() {
    return change.returning() != null || change.onConflict() != null;
  }

  /**
   * The commit refuses a unique value that another transaction has taken meanwhile. That is no
   * failure of an upsert, which must run again and find that row.
   */
  StatementStep.Role role() {
    return change.onConflict() == null ? StatementStep.Role.ALONE : StatementStep.Role.IN_BATCH;
  }

  boolean mayNeedFewRows() {
    QueryPlan query = change.query();
    if (query == null) {
      return ((WritePlan.InsertValues) change).rows().size() <= Draft.FEW_ROWS;
    }
    return query.footprint().flat() ? isSelectiveFlat(query) : isSelectiveNested(query);
  }

  private boolean isSelectiveFlat(QueryPlan query) {
    List<@Nullable TableState> tables = new ArrayList<>(query.sources().size());
    for (QueryPlan.Source source : query.sources()) {
      LiveTable state = bound.catalog.table(source.relation().name()).stateUnlessMigrated();
      if (state == null) {
        return false;
      }
      tables.add(state);
    }
    return tables.isEmpty() || request.lookups().best(query, tables).isSelectiveOn(tables);
  }

  private boolean isSelectiveNested(QueryPlan query) {
    Map<String, TableState> states = new HashMap<>();
    for (String name : query.reads()) {
      LiveTable state = bound.catalog.table(name).stateUnlessMigrated();
      if (state == null) {
        return false;
      }
      states.put(name, state);
    }
    NestedPlanner planner =
        new NestedPlanner(
            request.lookups().nested(query, Set.of()),
            name -> Objects.requireNonNull(states.get(name)),
            request.budget);
    return StackGuard.get(() -> planner.isSelective(query));
  }

  private Answer commitDraft(boolean mayPin) {
    Baseline guess =
        readsOnlyNewKeys() ? Baseline.ofFreeKeys(session.database, bound.catalog) : null;
    return new Batch(session, List.of(request), role()).commit(mayPin, guess).get(0);
  }

  /**
   * A plain INSERT reads the parents of its references too. Its unique values are left to the
   * commit.
   */
  private boolean readsOnlyNewKeys() {
    return change instanceof WritePlan.InsertValues
        && change.onConflict() == null
        && (change.returning() == null
            || request.lookups().clausesOf(change, bound.catalog) == null)
        && bound.catalog.table(change.target()).outgoing().isEmpty();
  }
}
