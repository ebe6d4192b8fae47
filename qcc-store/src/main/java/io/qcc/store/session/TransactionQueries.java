package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.exec.Execution;
import io.qcc.store.lookup.EditableTable;
import io.qcc.store.lookup.Intent;
import io.qcc.store.lookup.LookupExecution;
import io.qcc.store.lookup.TableReader;
import io.qcc.store.page.Page;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.planner.Tables;
import io.qcc.store.planner.TreePlanner;
import io.qcc.store.table.TableState;
import io.qcc.store.tree.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs queries on the tables as one transaction sees them, which is a body or a draft. Confined to
 * one thread.
 */
abstract class TransactionQueries {
  /** A smaller table is read faster than the snapshot of a scan is taken. */
  static final int MIN_ROWS_TO_SCAN = 2 * Page.CELLS;

  abstract Catalog catalog();

  abstract EditableTable table(String name);

  /** Returns all rows of a query, by look-ups or by a scan. */
  abstract List<@Nullable Object[]> rowsOf(QueryPlan query, Request request);

  abstract LookupPlan planOf(QueryPlan query, LookupPlans plans);

  /** Returns all rows of a query by look-ups. The intent is for the rows of its first table. */
  final List<@Nullable Object[]> lookUp(QueryPlan query, Request request, Intent intent) {
    if (!query.footprint().flat()) {
      Tables tables = new Tables.ByLookups(finder(request, intent), finder(request, Intent.READ));
      return request.keep(
          Execution.run(
              TreePlanner.plan(query, tables, request.values, request.budget), request.budget));
    }
    LookupPlan plan = planOf(query, request.lookups());
    return run(plan, new LookupExecution(plan, request.values, request.budget), Map.of(), intent);
  }

  /** Returns the tables by their places in FROM, with null for a view. */
  final List<@Nullable TableState> tablesOf(QueryPlan query) {
    List<@Nullable TableState> tables = new ArrayList<>(query.sources().size());
    for (QueryPlan.Source source : query.sources()) {
      Relation relation = source.relation();
      tables.add(relation instanceof Relation.Table ? table(relation.name()).stored() : null);
    }
    return tables;
  }

  final List<@Nullable Object[]> run(
      LookupPlan plan,
      LookupExecution execution,
      Map<Integer, List<@Nullable Object[]>> given,
      Intent intent) {
    TableReader[] readers = new TableReader[plan.steps().size()];
    for (int i = 0; i < readers.length; i++) {
      LookupPlan.Step step = plan.steps().get(i);
      Relation relation = plan.query().sources().get(step.source()).relation();
      List<@Nullable Object[]> rows = given.get(step.source());
      readers[step.source()] =
          rows != null
              ? search -> rows.iterator()
              : table(relation.name())
                  .readerFor(execution, i, step, step.source() == 0 ? intent : Intent.READ);
    }
    return execution.run(Arrays.asList(readers));
  }

  private Node.Lookup.Finder finder(Request request, Intent intent) {
    return (block, given) -> {
      LookupPlan plan = planOf(block, new LookupPlans());
      return run(plan, new LookupExecution(plan, request.values, request.budget), given, intent);
    };
  }
}
