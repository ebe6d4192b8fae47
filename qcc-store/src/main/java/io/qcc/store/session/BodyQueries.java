package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.TableHandle;
import io.qcc.store.lookup.DeclaredTable;
import io.qcc.store.lookup.Intent;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.table.TableState;
import io.qcc.store.txn.RowAccess;
import io.qcc.store.txn.TableAccess;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Runs queries on what one run of a body has declared. Confined to the body's thread. */
final class BodyQueries extends TransactionQueries {
  private final Session session;
  private final RowAccess rows;
  private final Map<TableHandle, DeclaredTable> tables = new HashMap<>();

  BodyQueries(Session session, RowAccess rows) {
    this.session = session;
    this.rows = rows;
  }

  @Override
  Catalog catalog() {
    return rows.transaction().catalog();
  }

  /** Returns a table, or throws if the body has declared nothing of it. */
  @Override
  DeclaredTable table(String name) {
    return tables.computeIfAbsent(
        catalog().table(name).handle(),
        handle -> new DeclaredTable(new TableAccess(rows, handle), rows.transaction().isOrdered()));
  }

  @Override
  List<@Nullable Object[]> rowsOf(QueryPlan query, Request request) {
    return isForScan(query, request)
        ? session.scan(query, request, session.bound(catalog()))
        : lookUp(query, request, Intent.READ);
  }

  /** An index may lead through rows that were not declared, where the key does not. */
  @Override
  LookupPlan planOf(QueryPlan query, LookupPlans plans) {
    List<@Nullable TableState> states = tablesOf(query);
    int heldInPart = 0;
    for (int i = 0; i < states.size(); i++) {
      TableState table = states.get(i);
      heldInPart |= table == null || table(table.layout.name()).isHeldWhole() ? 0 : 1 << i;
    }
    LookupPlan best = plans.best(query, states);
    for (LookupPlan.Step step : best.steps()) {
      TableState table = states.get(step.source());
      if (table != null && (heldInPart & 1 << step.source()) != 0 && leavesKey(step, table)) {
        return plans.best(query, states, heldInPart);
      }
    }
    return best;
  }

  private static boolean leavesKey(LookupPlan.Step step, TableState table) {
    int[] key = table.layout.keyColumns;
    return !Arrays.equals(step.path().order(), key)
        && (!step.keepsToKey() || step.path().fixedColumnsOf(key) == 0);
  }

  /**
   * Whether a snapshot of its tables has the query's answer, and gives it faster. A scan gives rows
   * by their ids, which an ordered log must not depend on, but it gives groups by their keys.
   */
  private boolean isForScan(QueryPlan query, Request request) {
    boolean large = false;
    for (String name : query.reads()) {
      DeclaredTable table = table(name);
      if (!table.isHeldWhole() || table.isChanged()) {
        return false;
      }
      // A scan can fail where a look-up does not, so the choice must not rest on row ids either.
      large |= table.stored().rowCount() >= MIN_ROWS_TO_SCAN;
    }
    return large
        && (!rows.transaction().isOrdered()
            || (query.aggregation() != null && query.footprint().flat()))
        && (!query.footprint().flat() || !planOf(query, request.lookups()).isSelective());
  }
}
