package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.draft.Draft;
import io.qcc.store.lookup.EditableTable;
import io.qcc.store.lookup.Effort;
import io.qcc.store.lookup.Intent;
import io.qcc.store.lookup.LookupExecution;
import io.qcc.store.lookup.StoredTable;
import io.qcc.store.plan.BlockContents;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.table.TableState;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs queries on a draft. Confined to one thread. */
final class DraftQueries extends TransactionQueries {
  private static final int MIN_JOINED_ROWS_TO_SCAN = 1 << 18;

  private final Session session;
  private final Draft draft;

  DraftQueries(Session session, Draft draft) {
    this.session = session;
    this.draft = draft;
  }

  @Override
  Catalog catalog() {
    return draft.catalog;
  }

  @Override
  EditableTable table(String name) {
    return draft.table(name);
  }

  @Override
  List<@Nullable Object[]> rowsOf(QueryPlan query, Request request) {
    List<@Nullable Object[]> rows =
        mayScan(query) ? lookUpUnlessLong(query, request) : lookUp(query, request, Intent.READ);
    return rows != null ? rows : request.keep(scan(query, request));
  }

  @Override
  LookupPlan planOf(QueryPlan query, LookupPlans plans) {
    return plans.best(query, tablesOf(query));
  }

  @Override
  Set<String> heldInPart(QueryPlan query) {
    return Set.of();
  }

  @Override
  @Nullable List<@Nullable Object[]> scanIfLarge(QueryPlan block, Request request) {
    return mayScan(block) ? request.keep(scan(block, request)) : null;
  }

  /**
   * Returns all rows of a query, or null if a {@link #scan} can give them faster, or in less
   * memory.
   */
  @Nullable List<@Nullable Object[]> lookUpUnlessLong(QueryPlan query, Request request) {
    if (!mayScan(query) && !mayStreamChanged(query)) {
      return lookUp(query, request, Intent.READ);
    } else if (!query.footprint().flat()) {
      return lookUpNestedIfShort(query, request);
    }
    List<@Nullable TableState> tables = tablesOf(query);
    LookupPlan plan = request.lookups().best(query, tables);
    if (!plan.isSelectiveOn(tables)) {
      return null;
    }
    LookupExecution execution = new LookupExecution(plan, request.values, request.budget).bounded();
    return Effort.unlessTooLong(request.budget, () -> run(plan, execution, Intent.READ));
  }

  /** Returns the rows of a query that was too long to look up, computed as they are read. */
  Iterator<@Nullable Object[]> scan(QueryPlan query, Request request) {
    query.reads().forEach(draft::scan);
    PinnedSnapshot snapshot = draft.baseline().snapshot();
    if (!mayStreamChanged(query)) {
      return session.rowsIn(snapshot, query, request);
    }
    String name = query.sources().get(0).relation().name();
    return new LookupExecution(planOf(query, request.lookups()), request.values, request.budget)
        .stream(StoredTable.frozen(snapshot.table(name), snapshot.pager), draft.changesOf(name));
  }

  private boolean mayStreamChanged(QueryPlan query) {
    if (!query.filtersOneTable()) {
      return false;
    }
    EditableTable table = table(query.sources().get(0).relation().name());
    return table.isChanged() && table.stored().end() >= MIN_ROWS_TO_SCAN;
  }

  /** A snapshot lacks the draft's changes. */
  private boolean mayScan(QueryPlan query) {
    boolean large = false;
    for (String name : query.reads()) {
      EditableTable table = table(name);
      if (table.isChanged()) {
        return false;
      }
      large |= table.stored().end() >= MIN_ROWS_TO_SCAN;
    }
    return large || mayFanOut(query);
  }

  /** Joins of small tables can make too many rows to keep, so those must stream too. */
  private boolean mayFanOut(QueryPlan query) {
    if (query.footprint().flat() && query.sources().size() < 2) {
      return false;
    }
    double rows = 0;
    for (QueryPlan block :
        query.footprint().flat() ? List.of(query) : BlockContents.allBlocks(query)) {
      double product = 1;
      for (QueryPlan.Source source : block.sources()) {
        long largest = 1;
        for (String name : source.relation().footprint().tables()) {
          largest = Math.max(largest, table(name).stored().end());
        }
        product *= largest;
      }
      rows = Math.max(rows, product);
    }
    return rows >= MIN_JOINED_ROWS_TO_SCAN;
  }
}
