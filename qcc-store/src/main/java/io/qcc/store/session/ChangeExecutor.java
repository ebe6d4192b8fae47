package io.qcc.store.session;

import io.qcc.store.core.TableDescriptor;
import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.lookup.EditableTable;
import io.qcc.store.lookup.Intent;
import io.qcc.store.plan.ConflictAction;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.txn.TableAccess;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries out one INSERT, UPDATE or DELETE a row at a time, in a body or in a draft.
 *
 * <p>It first finds all its rows and computes their values and its result, and only then writes. So
 * it never meets its own rows, and in a body one that fails has changed nothing.
 */
final class ChangeExecutor {
  private static final long[] NO_ROWS = {};

  private final TransactionQueries queries;
  private final Request request;
  private final TableDescriptor target;
  private final EditableTable table;
  private final ChangeResult result;

  /** Gives the evaluator of RETURNING and ON CONFLICT, which most changes do not need. */
  private final Supplier<Evaluator> clauses;

  private ChangeExecutor(WritePlan.RowChange change, TransactionQueries queries, Request request) {
    this.queries = queries;
    this.request = request;
    this.table = queries.table(change.target());
    this.target = queries.catalog().table(change.target());
    this.clauses = () -> queries.evaluatorOf(change, request);
    this.result =
        StackGuard.get(
            () -> new ChangeResult(change.returning(), target.layout(), request, clauses));
  }

  static Changed run(WritePlan.RowChange change, TransactionQueries queries, Request request) {
    ChangeExecutor executor = new ChangeExecutor(change, queries, request);
    if (change instanceof WritePlan.InsertValues insert) {
      return executor.insert(
          insert.into(), insert.onConflict(), StackGuard.get(() -> executor.evaluate(insert)));
    } else if (change instanceof WritePlan.InsertSelect insert) {
      return executor.insert(
          insert.into(),
          insert.onConflict(),
          StackGuard.get(() -> queries.rowsOf(insert.query(), request)));
    } else if (change instanceof WritePlan.Update update) {
      return executor.update(update);
    }
    return executor.delete((WritePlan.Delete) change);
  }

  private Changed insert(
      List<Integer> into, @Nullable ConflictAction onConflict, List<@Nullable Object[]> values) {
    countChanges(values.size());
    List<TableAccess.NewRow> rows = newRows(into, values, 0);
    if (onConflict == null) {
      return replace(NO_ROWS, rows);
    }
    Upsert upsert =
        StackGuard.get(() -> new Upsert(onConflict, target, table, request.values, clauses.get()));
    for (TableAccess.NewRow row : rows) {
      request.budget.tick();
      StackGuard.run(() -> upsert.propose(row));
    }
    return result.finish(upsert.write(result));
  }

  private Changed replace(long[] deleted, List<TableAccess.NewRow> inserted) {
    table.replace(
        deleted,
        inserted,
        () -> returning(() -> inserted.forEach(row -> result.add(row.values()))));
    return result.finish(inserted.size());
  }

  private Changed delete(WritePlan.Delete delete) {
    List<@Nullable Object[]> found = find(delete, Intent.WRITE);
    returning(() -> found.forEach(row -> result.add(Arrays.copyOfRange(row, 1, row.length))));
    table.replace(idsOf(found), List.of(), () -> {});
    return result.finish(found.size());
  }

  private Changed update(WritePlan.Update update) {
    boolean adds = request.lookups().onlyAdds(update, queries.catalog());
    List<@Nullable Object[]> found = find(update, adds ? Intent.ADD : Intent.WRITE);
    if (update.movesRows()) {
      return replace(idsOf(found), newRows(update.into(), found, 1));
    }
    int[] columns = new int[update.into().size()];
    for (int i = 0; i < columns.length; i++) {
      columns[i] = update.into().get(i);
    }
    RowFiller filler = new RowFiller(target.layout(), update.into());
    List<RowBuffer> values = new ArrayList<>(found.size());
    for (@Nullable Object[] row : found) {
      filler.fill(row, 1);
      adds = adds && filler.holdsExactly(row, 1);
      values.add(filler.take(values.size() + 1 == found.size()));
    }
    if (result.wantsRows()) {
      StackGuard.run(() -> addUpdated(found, columns, values));
    }
    table.update(idsOf(found), columns, values, adds ? Intent.ADD : Intent.WRITE);
    return result.finish(found.size());
  }

  private void addUpdated(List<@Nullable Object[]> found, int[] columns, List<RowBuffer> values) {
    for (int i = 0; i < found.size(); i++) {
      @Nullable Object[] row =
          Arrays.copyOfRange(found.get(i), 1 + columns.length, found.get(i).length);
      values.get(i).copyTo(row, columns);
      result.add(row);
    }
  }

  /** Runs what adds rows to the result, unless only their count is wanted. */
  private void returning(Runnable addRows) {
    if (result.wantsRows()) {
      StackGuard.run(addRows);
    }
  }

  /** Returns each row's id, and after it any new values. */
  private List<@Nullable Object[]> find(WritePlan.RowChange change, Intent intent) {
    List<@Nullable Object[]> found =
        StackGuard.get(
            () -> queries.lookUp(Objects.requireNonNull(change.query()), request, intent));
    countChanges(found.size());
    return found;
  }

  private void countChanges(int rows) {
    request.budget.countChanges(rows, target.layout().types.length);
  }

  private List<@Nullable Object[]> evaluate(WritePlan.InsertValues insert) {
    Evaluator evaluator = new Evaluator(request.budget, request.values);
    List<@Nullable Object[]> values = new ArrayList<>(insert.rows().size());
    for (List<Expr> row : insert.rows()) {
      values.add(evaluator.evaluateAll(request.values.substituteIfNeeded(row), new Object[0]));
    }
    return values;
  }

  /** Each row has its values for the columns from index {@code first} on. */
  private List<TableAccess.NewRow> newRows(
      List<Integer> into, List<@Nullable Object[]> values, int first) {
    RowFiller filler = RowFiller.ofNewRows(target, into, request.values);
    List<TableAccess.NewRow> made = new ArrayList<>(values.size());
    for (@Nullable Object[] row : values) {
      request.budget.tick();
      boolean generatesKey = filler.fill(row, first);
      made.add(new TableAccess.NewRow(filler.take(made.size() + 1 == values.size()), generatesKey));
    }
    return made;
  }

  private static long[] idsOf(List<@Nullable Object[]> found) {
    long[] ids = new long[found.size()];
    for (int i = 0; i < ids.length; i++) {
      ids[i] = (Long) Objects.requireNonNull(found.get(i)[0]);
    }
    return ids;
  }
}
