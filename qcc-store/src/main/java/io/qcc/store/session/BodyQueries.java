package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.TableHandle;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.lookup.DeclaredTable;
import io.qcc.store.lookup.Intent;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.table.TableState;
import io.qcc.store.txn.RowAccess;
import io.qcc.store.txn.TableAccess;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs queries on what one run of a body has declared. Confined to the body's thread. */
final class BodyQueries extends TransactionQueries {
  private final Session session;
  private final RowAccess rows;

  /** The first statement fixes it, since a view of no table can be replaced beside any body. */
  private final Catalog catalog;

  private final Map<TableHandle, DeclaredTable> tables = new HashMap<>();

  /** In a log of calls all its statements share this. Elsewhere it has no limit. */
  final QueryBudget ofCall;

  BodyQueries(Session session, RowAccess rows) {
    this.ofCall =
        rows.transaction().logTime() != null ? QueryBudget.ofLoggedCall() : QueryBudget.unlimited();
    this.session = session;
    this.rows = rows;
    this.catalog = rows.transaction().catalog();
  }

  @Override
  Catalog catalog() {
    return catalog;
  }

  /** Returns a table, or throws if the body has declared nothing of it. */
  @Override
  DeclaredTable table(String name) {
    return tables.computeIfAbsent(
        catalog().table(name).handle(),
        handle ->
            new DeclaredTable(
                new TableAccess(rows, handle), rows.transaction().isOrdered(), ofCall));
  }

  @Override
  List<@Nullable Object[]> rowsOf(QueryPlan query, Request request) {
    List<@Nullable Object[]> rows =
        mayScan(query) ? lookUpIfShort(query, request) : lookUp(query, request, Intent.READ);
    return rows != null ? rows : scan(query, request);
  }

  @Override
  @Nullable List<@Nullable Object[]> scanIfLarge(QueryPlan block, Request request) {
    return mayScan(block) ? scan(block, request) : null;
  }

  @Override
  Set<String> heldInPart(QueryPlan query) {
    Set<String> names = new HashSet<>(query.reads());
    names.removeIf(name -> table(name).isHeldWhole());
    return names;
  }

  /** An index may lead through rows that were not declared, where the key does not. */
  @Override
  LookupPlan planOf(QueryPlan query, LookupPlans plans) {
    List<@Nullable TableState> states = tablesOf(query);
    long inPart = 0;
    for (int i = 0; i < states.size(); i++) {
      inPart |= table(query.sources().get(i).relation().name()).isHeldWhole() ? 0 : 1L << i;
    }
    LookupPlan best = plans.best(query, states);
    return best.leavesKeyOf(states, inPart) ? plans.best(query, states, inPart) : best;
  }

  /** Returns null if a scan is faster. */
  private @Nullable List<@Nullable Object[]> lookUpIfShort(QueryPlan query, Request request) {
    if (!query.footprint().flat()) {
      return lookUpNestedIfShort(query, request);
    }
    return planOf(query, request.lookups()).isSelective()
        ? lookUp(query, request, Intent.READ)
        : null;
  }

  private List<@Nullable Object[]> scan(QueryPlan query, Request request) {
    // What a scan takes depends on row ids, so of a log's call only the result counts.
    QueryBudget ofScan = request.budget == ofCall ? QueryBudget.unlimited() : request.budget;
    return session.scan(query, request, ofScan, session.bound(catalog()));
  }

  /** Whether a snapshot of its tables has the query's answer, and they are large. */
  private boolean mayScan(QueryPlan query) {
    boolean large = false;
    for (String name : query.reads()) {
      DeclaredTable table = table(name);
      if (!table.isHeldWhole() || table.isChanged()) {
        return false;
      }
      // A scan can fail where a look-up does not, so the choice must not rest on row ids either.
      large |= table.stored().rowCount() >= MIN_ROWS_TO_SCAN;
    }
    return large && (!rows.transaction().isOrdered() || scansAlikeEverywhere(query));
  }

  /**
   * A scan gives rows by their ids, which an ordered log must not depend on, but the order of its
   * groups follows from their keys. The order of joins, and whether a view serves, go by samples of
   * the rows, and so by their ids too.
   */
  private boolean scansAlikeEverywhere(QueryPlan query) {
    return query.aggregation() != null
        && query.footprint().flat()
        && query.sources().size() == 1
        && session.bound(catalog).viewsOn(query.sources().get(0).relation().name()).isEmpty();
  }
}
