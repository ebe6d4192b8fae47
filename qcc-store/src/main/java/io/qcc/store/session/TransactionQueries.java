package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.expr.Evaluator;
import io.qcc.store.lookup.EditableTable;
import io.qcc.store.lookup.Intent;
import io.qcc.store.lookup.LookupExecution;
import io.qcc.store.lookup.NestedExecution;
import io.qcc.store.lookup.TableReader;
import io.qcc.store.page.Page;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.planner.NestedPlanner;
import io.qcc.store.table.TableState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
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

  /** Returns the plan of a flat query. */
  abstract LookupPlan planOf(QueryPlan query, LookupPlans plans);

  /** Returns those of a query's tables of which it may read only some rows or prefixes. */
  abstract Set<String> heldInPart(QueryPlan query);

  /**
   * Returns all rows of a nested block, or null unless a snapshot has them and gives them faster.
   */
  abstract @Nullable List<@Nullable Object[]> scanIfLarge(QueryPlan block, Request request);

  /** Returns all rows of a query by look-ups. The intent is for the rows of its first table. */
  final List<@Nullable Object[]> lookUp(QueryPlan query, Request request, Intent intent) {
    if (!query.footprint().flat()) {
      return nested(plannerOf(query, request), request).run(query, intent);
    }
    LookupPlan plan = planOf(query, request.lookups());
    return run(plan, new LookupExecution(plan, request.values, request.budget), intent);
  }

  /** Returns the tables of a flat query, by their places in FROM. */
  final List<@Nullable TableState> tablesOf(QueryPlan query) {
    List<@Nullable TableState> tables = new ArrayList<>(query.sources().size());
    for (QueryPlan.Source source : query.sources()) {
      tables.add(table(source.relation().name()).stored());
    }
    return tables;
  }

  final List<@Nullable Object[]> run(LookupPlan plan, LookupExecution execution, Intent intent) {
    TableReader[] readers = new TableReader[plan.steps().size()];
    for (int i = 0; i < readers.length; i++) {
      LookupPlan.Step step = plan.steps().get(i);
      readers[step.source()] =
          table(plan.relationOf(step).name())
              .readerFor(execution, i, step, step.source() == 0 ? intent : Intent.READ);
    }
    return execution.run(Arrays.asList(readers));
  }

  /** Returns what computes the RETURNING and the ON CONFLICT of a change. */
  final Evaluator evaluatorOf(WritePlan.RowChange change, Request request) {
    LookupPlans.Clauses clauses = request.lookups().clausesOf(change, catalog());
    return clauses == null
        ? new Evaluator(request.budget)
        : nested(plannerOf(clauses.block(), clauses.plans(), request), request).evaluator;
  }

  /** Returns all rows of a query that is not flat, or null unless it needs only a few. */
  final @Nullable List<@Nullable Object[]> lookUpNestedIfShort(QueryPlan query, Request request) {
    NestedPlanner planner = plannerOf(query, request);
    return planner.isSelective(query) ? nested(planner, request).runUnlessLong(query) : null;
  }

  private NestedPlanner plannerOf(QueryPlan query, Request request) {
    return plannerOf(query, request.lookups(), request);
  }

  private NestedPlanner plannerOf(QueryPlan query, LookupPlans plans, Request request) {
    return new NestedPlanner(
        plans.nested(query, heldInPart(query)), name -> table(name).stored(), request.budget);
  }

  private NestedExecution nested(NestedPlanner planner, Request request) {
    NestedExecution.Tables tables =
        new NestedExecution.Tables() {
          @Override
          public TableReader readerFor(
              String name,
              LookupExecution execution,
              int number,
              LookupPlan.Step step,
              Intent intent) {
            return table(name).readerFor(execution, number, step, intent);
          }

          @Override
          public @Nullable List<@Nullable Object[]> scan(QueryPlan block) {
            return scanIfLarge(block, request);
          }
        };
    return new NestedExecution(planner, tables, request.values, request.budget);
  }
}
