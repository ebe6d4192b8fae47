package io.qcc.store.session;

import io.qcc.store.core.TableHandle;
import io.qcc.store.lookup.DeclaredTable;
import io.qcc.store.lookup.LookupExecution;
import io.qcc.store.lookup.TableReader;
import io.qcc.store.page.Page;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.table.TableState;
import io.qcc.store.txn.RowAccess;
import io.qcc.store.txn.TableAccess;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs queries on what one run of a body has declared. Confined to the body's thread. */
final class BodyQueries {
  /** A smaller table is read faster than the snapshot of a scan is taken. */
  private static final int MIN_ROWS_TO_SCAN = 2 * Page.CELLS;

  private final RowAccess rows;
  private final Map<TableHandle, DeclaredTable> tables = new HashMap<>();

  BodyQueries(RowAccess rows) {
    this.rows = rows;
  }

  /** Returns a table, or throws if the body has declared nothing of it. */
  DeclaredTable table(String name) {
    return tables.computeIfAbsent(
        rows.transaction().catalog().table(name).handle(),
        handle -> new DeclaredTable(new TableAccess(rows, handle), rows.transaction().isOrdered()));
  }

  /**
   * Returns all rows of a query.
   *
   * @param writes whether the rows that it finds in its first table are going to be changed
   */
  List<@Nullable Object[]> run(QueryPlan query, Request request, boolean writes) {
    return run(planOf(query, request.lookups()), request, writes);
  }

  /**
   * Whether a snapshot of its tables has the query's answer, and gives it faster. A scan gives rows
   * by their ids, which an ordered log must not depend on, but it gives groups by their keys.
   */
  boolean isForScan(QueryPlan query, Request request) {
    boolean large = false;
    for (String name : query.reads()) {
      DeclaredTable table = table(name);
      if (!table.isHeldWhole() || table.isChanged()) {
        return false;
      }
      // A scan can fail where a look-up does not, so the choice must not rest on row ids either.
      large |= table.access.stored().rowCount() >= MIN_ROWS_TO_SCAN;
    }
    return large
        && (!rows.transaction().isOrdered() || query.aggregation() != null)
        && !planOf(query, request.lookups()).isSelective();
  }

  private List<@Nullable Object[]> run(LookupPlan plan, Request request, boolean writes) {
    LookupExecution execution = new LookupExecution(plan, request.values, request.budget);
    TableReader[] readers = new TableReader[plan.steps().size()];
    for (int i = 0; i < readers.length; i++) {
      LookupPlan.Step step = plan.steps().get(i);
      Relation relation = plan.query().sources().get(step.source()).relation();
      if (relation instanceof Relation.View view) {
        readers[step.source()] = readerOf(view, request);
      } else {
        DeclaredTable table = table(relation.schema().name());
        table.prepare(execution, i, step, writes && step.source() == 0);
        readers[step.source()] = table;
      }
    }
    return execution.run(Arrays.asList(readers));
  }

  /** An index may lead through rows that were not declared, where the key does not. */
  private LookupPlan planOf(QueryPlan query, LookupPlans plans) {
    List<@Nullable TableState> states = new ArrayList<>();
    int heldInPart = 0;
    for (QueryPlan.Source source : query.sources()) {
      if (source.relation() instanceof Relation.View) {
        states.add(null);
      } else {
        DeclaredTable table = table(source.relation().schema().name());
        heldInPart |= table.isHeldWhole() ? 0 : 1 << states.size();
        states.add(table.access.stored());
      }
    }
    LookupPlan best = plans.best(query, states);
    for (LookupPlan.Step step : best.steps()) {
      TableState table = states.get(step.source());
      boolean byIndex =
          table != null && !Arrays.equals(step.path().order(), table.layout.keyColumns);
      boolean leavesKey =
          table != null
              && (!step.keepsToKey() || step.path().fixedColumnsOf(table.layout.keyColumns) == 0);
      if (byIndex && leavesKey && (heldInPart & 1 << step.source()) != 0) {
        return plans.best(query, states, heldInPart);
      }
    }
    return best;
  }

  /** What is kept of a view lacks the body's changes, so its query is run. */
  private TableReader readerOf(Relation.View view, Request request) {
    List<@Nullable Object[]> found = run(planOf(view.query(), new LookupPlans()), request, false);
    List<Schema.Field> columns = view.schema().columns();
    // Elsewhere a view is read as a table, which holds a NUMERIC without its trailing zeros.
    for (@Nullable Object[] row : found) {
      for (int i = 0; i < columns.size(); i++) {
        row[i] = Cells.asStored(columns.get(i).type(), row[i]);
      }
    }
    return search -> found.iterator();
  }
}
