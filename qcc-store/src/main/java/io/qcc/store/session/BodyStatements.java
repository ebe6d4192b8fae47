package io.qcc.store.session;

import io.qcc.store.core.TableDescriptor;
import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.txn.RowAccess;
import io.qcc.store.txn.StoreTransaction;
import io.qcc.store.txn.TableAccess;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The SQL inside one run of a body. Confined to the body's thread.
 *
 * <p>A change first finds all its rows, computes their values and checks its rights, and only then
 * writes. So it never meets its own rows, and one that fails has changed nothing.
 */
public final class BodyStatements {
  private final Session session;
  private final RowAccess rows;
  private final BodyQueries queries;

  public BodyStatements(Session session, RowAccess rows) {
    this.session = session;
    this.rows = rows;
    this.queries = new BodyQueries(rows);
  }

  /** Runs a query or a change. All rows of its answer have been computed. */
  public Answer execute(String sql, List<@Nullable Object> parameters, long memoryBytes) {
    StoreTransaction txn = rows.transaction();
    // An entry of an ordered log must end alike everywhere, whatever the clock and the heap.
    Request request =
        txn.isOrdered()
            ? session.prepare(sql, ParameterValues.withoutTime(parameters), QueryBudget.unlimited())
            : session.prepare(sql, ParameterValues.of(parameters), QueryBudget.of(memoryBytes));
    BoundCatalog bound = session.bound(txn.catalog());
    StatementPlan plan = request.planIn(bound);
    if (plan instanceof QueryPlan query) {
      return new Answer(plan.columns(), rowsOf(query, request, bound).iterator(), null);
    } else if (plan instanceof WritePlan.RowChange change) {
      @Nullable Object[] count = {(long) carryOut(change, request, bound)};
      return new Answer(
          plan.columns(), Collections.<@Nullable Object[]>singleton(count).iterator(), null);
    }
    throw Obstacle.INSIDE_TRANSACTION.of(
        "Only SELECT, INSERT, UPDATE and DELETE can run inside a transaction: run this statement on"
            + " the store, outside the body");
  }

  private List<@Nullable Object[]> rowsOf(QueryPlan query, Request request, BoundCatalog bound) {
    return StackGuard.get(
        () ->
            queries.isForScan(query, request)
                ? session.scan(query, request, bound)
                : queries.run(query, request, false));
  }

  /** Returns the number of rows that it has changed. */
  private int carryOut(WritePlan.RowChange change, Request request, BoundCatalog bound) {
    TableAccess table = queries.table(change.target()).access;
    TableDescriptor target = bound.catalog.table(change.target());
    if (change instanceof WritePlan.InsertValues insert) {
      List<@Nullable Object[]> values = StackGuard.get(() -> evaluate(insert, request));
      table.replace(new int[0], newRows(target, insert.into(), values, 0, request));
      return values.size();
    } else if (change instanceof WritePlan.InsertSelect insert) {
      List<@Nullable Object[]> values = rowsOf(insert.query(), request, bound);
      table.replace(new int[0], newRows(target, insert.into(), values, 0, request));
      return values.size();
    }
    QueryPlan query = Objects.requireNonNull(change.query());
    List<@Nullable Object[]> found = StackGuard.get(() -> queries.run(query, request, true));
    int[] slots = new int[found.size()];
    for (int i = 0; i < slots.length; i++) {
      slots[i] = table.slotToWrite((Long) Objects.requireNonNull(found.get(i)[0]));
    }
    if (!(change instanceof WritePlan.Update update)) {
      table.replace(slots, List.of());
    } else if (update.movesRows()) {
      table.replace(slots, newRows(target, update.into(), found, 1, request));
    } else {
      update(table, update.into(), slots, found);
    }
    return slots.length;
  }

  private static void update(
      TableAccess table, List<Integer> into, int[] slots, List<@Nullable Object[]> found) {
    RowFiller filler = new RowFiller(table.stored().layout, into);
    List<RowBuffer> values = new ArrayList<>(slots.length);
    for (@Nullable Object[] row : found) {
      filler.fill(row, 1);
      values.add(filler.row.copy());
    }
    int[] columns = new int[into.size()];
    for (int i = 0; i < columns.length; i++) {
      columns[i] = into.get(i);
    }
    for (int i = 0; i < slots.length; i++) {
      table.update(slots[i], columns, values.get(i));
    }
  }

  private static List<@Nullable Object[]> evaluate(WritePlan.InsertValues insert, Request request) {
    Evaluator evaluator = new Evaluator(request.budget);
    List<@Nullable Object[]> values = new ArrayList<>(insert.rows().size());
    insert
        .rows()
        .forEach(
            row ->
                values.add(evaluator.evaluateAll(request.values.substitute(row), new Object[0])));
    return values;
  }

  /** Each row has its values for the columns from index {@code first} on. */
  private static List<TableAccess.NewRow> newRows(
      TableDescriptor table,
      List<Integer> into,
      List<@Nullable Object[]> values,
      int first,
      Request request) {
    RowFiller filler = RowFiller.ofNewRows(table, into, request.values);
    List<TableAccess.NewRow> made = new ArrayList<>(values.size());
    for (@Nullable Object[] row : values) {
      boolean generatesKey = filler.fill(row, first);
      made.add(new TableAccess.NewRow(filler.row.copy(), generatesKey));
    }
    return made;
  }
}
