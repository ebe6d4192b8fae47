package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.lookup.EditableTable;
import io.qcc.store.lookup.Intent;
import io.qcc.store.lookup.LookupExecution;
import io.qcc.store.lookup.TableReader;
import io.qcc.store.page.Page;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.table.TableState;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
    return lookUp(planOf(query, request.lookups()), request, intent);
  }

  /** Returns the tables by their places in FROM, with null for a view. */
  final List<@Nullable TableState> tablesOf(QueryPlan query) {
    List<@Nullable TableState> tables = new ArrayList<>(query.sources().size());
    for (QueryPlan.Source source : query.sources()) {
      Relation relation = source.relation();
      tables.add(relation instanceof Relation.View ? null : table(relation.name()).stored());
    }
    return tables;
  }

  final List<@Nullable Object[]> run(
      LookupPlan plan, LookupExecution execution, Request request, Intent intent) {
    TableReader[] readers = new TableReader[plan.steps().size()];
    for (int i = 0; i < readers.length; i++) {
      LookupPlan.Step step = plan.steps().get(i);
      Relation relation = plan.query().sources().get(step.source()).relation();
      readers[step.source()] =
          relation instanceof Relation.View view
              ? readerOf(view, request)
              : table(relation.name())
                  .readerFor(execution, i, step, step.source() == 0 ? intent : Intent.READ);
    }
    return execution.run(Arrays.asList(readers));
  }

  private List<@Nullable Object[]> lookUp(LookupPlan plan, Request request, Intent intent) {
    return run(plan, new LookupExecution(plan, request.values, request.budget), request, intent);
  }

  /** What is kept of a view lacks the transaction's changes, so its query is run. */
  private TableReader readerOf(Relation.View view, Request request) {
    List<@Nullable Object[]> found =
        lookUp(planOf(view.query(), new LookupPlans()), request, Intent.READ);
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
