package io.qcc.store.session;

import io.qcc.store.core.TableDescriptor;
import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.lookup.EditableTable;
import io.qcc.store.lookup.Intent;
import io.qcc.store.lookup.RowOrder;
import io.qcc.store.lookup.Search;
import io.qcc.store.lookup.TableReader;
import io.qcc.store.plan.ConflictAction;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.RowKey;
import io.qcc.store.txn.TableAccess;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Carries out one INSERT with ON CONFLICT. It settles what becomes of each proposed row in turn, as
 * if those before it had been written, and then writes them all. So a row that is skipped draws no
 * key, and a statement that fails has changed nothing.
 */
final class Upsert {
  private final ConflictAction action;
  private final TableDescriptor target;
  private final Layout layout;
  private final EditableTable table;
  private final TableReader reader;
  private final Evaluator evaluator;
  private final List<Expr> updatedRow;
  private final List<Expr> conditions;
  private final RowFiller filler;

  /** For each arbiter, the values of the rows that the statement has inserted or updated. */
  private final List<Set<RowKey>> taken = new ArrayList<>(1);

  /** The ids of the rows that it has updated, whose old values no longer count. */
  private final Set<Long> superseded = new HashSet<>();

  // An update that changes the key is a deletion and an insertion.
  private final List<Long> deleted = new ArrayList<>(0);
  private final List<TableAccess.NewRow> inserted = new ArrayList<>(1);
  private final List<Long> updated = new ArrayList<>(1);
  private final List<RowBuffer> updates = new ArrayList<>(1);

  /** The inserted and the updated rows, in the order in which they were proposed. */
  private final List<RowBuffer> written = new ArrayList<>(1);

  Upsert(
      ConflictAction action,
      TableDescriptor target,
      EditableTable table,
      ParameterValues values,
      Evaluator evaluator) {
    this.action = action;
    this.target = target;
    this.layout = target.layout();
    this.table = table;
    this.reader = table.readerFor(action.updates() ? Intent.WRITE : Intent.READ);
    this.evaluator = evaluator;
    this.updatedRow = values.substitute(action.updatedRow());
    this.conditions = values.substitute(action.conditions());
    this.filler = new RowFiller(layout, IntStream.of(layout.allColumns).boxed().toList());
    action.arbiters().forEach(arbiter -> taken.add(new HashSet<>()));
  }

  /** Settles whether a row is inserted, updates another, or is skipped. */
  void propose(TableAccess.NewRow row) {
    checkRules(row);
    for (int i = 0; i < taken.size(); i++) {
      int[] arbiter = action.arbiters().get(i);
      RowKey value = valueIn(row.values(), arbiter);
      if (value == null) {
        continue; // NULL conflicts with nothing, and nor does a key that is still to be generated.
      } else if (taken.get(i).contains(value)) {
        refuseIfUpdating();
        return;
      }
      @Nullable Object[] existing = holderOf(arbiter, value);
      if (existing != null) {
        if (action.updates()) {
          update(existing, row.values());
        }
        return;
      }
    }
    inserted.add(row);
    take(row.values());
  }

  /** Writes what has been settled, and returns the number of rows. */
  long write(ChangeResult result) {
    table.replace(
        toArray(deleted), inserted, () -> StackGuard.run(() -> written.forEach(result::add)));
    if (!updated.isEmpty()) {
      // A body cannot be refused here, since each of these rows was searched for in order to write.
      int[] columns =
          action.set().stream().mapToInt(Integer::intValue).filter(i -> !layout.isKey(i)).toArray();
      table.update(toArray(updated), columns, updates, Intent.WRITE);
    }
    return written.size();
  }

  private void update(@Nullable Object[] existing, RowBuffer excluded) {
    int width = layout.types.length;
    @Nullable Object[] both = Arrays.copyOf(existing, 2 * width);
    for (int column = 0; column < width; column++) {
      both[width + column] = excluded.get(column);
    }
    for (Expr condition : conditions) {
      if (!evaluator.holds(condition, both)) {
        return;
      }
    }
    boolean generatesKey = filler.fill(evaluator.evaluateAll(updatedRow, both), 0);
    RowBuffer row = filler.row.copy();
    long id = RowOrder.idOf(existing);
    if (layout.hasKey() && !layout.keyOfRow(existing).equals(valueIn(row, layout.keyColumns))) {
      deleted.add(id);
      inserted.add(new TableAccess.NewRow(row, generatesKey));
    } else {
      updated.add(id);
      updates.add(row);
    }
    superseded.add(id);
    take(row);
  }

  private @Nullable Object @Nullable [] holderOf(int[] arbiter, RowKey value) {
    Iterator<@Nullable Object[]> found =
        reader.find(Search.ofValues(layout, arbiter, arbiter, value));
    while (found.hasNext()) {
      @Nullable Object[] row = found.next();
      if (value.equals(layout.keyInRow(arbiter, row)) && !superseded.contains(RowOrder.idOf(row))) {
        return row;
      }
    }
    return null;
  }

  private void take(RowBuffer row) {
    written.add(row);
    for (int i = 0; i < taken.size(); i++) {
      RowKey value = valueIn(row, action.arbiters().get(i));
      if (value != null) {
        taken.get(i).add(value);
      }
    }
  }

  /**
   * As in PostgreSQL, a proposed row must keep NOT NULL and CHECK even if it then conflicts. Rules
   * that name a key which is still to be generated must wait until the row is inserted.
   */
  private void checkRules(TableAccess.NewRow row) {
    if (layout.checksRows
        && !(row.generatesKey()
            && IntStream.of(target.rules().checkedColumns()).anyMatch(layout::isKey))) {
      target.rules().check(row.values().cells, row.values().objects, 0);
    }
  }

  private void refuseIfUpdating() {
    if (action.updates()) {
      throw Refusal.CARDINALITY_VIOLATION.of(
          layout.name(),
          "ON CONFLICT DO UPDATE cannot change a row of table "
              + layout.name()
              + " twice: propose each key or unique value only once in a statement");
    }
  }

  private @Nullable RowKey valueIn(RowBuffer row, int[] columns) {
    return layout.keyIn(columns, i -> row.cells[i], i -> row.objects[i]);
  }

  private static long[] toArray(List<Long> ids) {
    return ids.stream().mapToLong(Long::longValue).toArray();
  }
}
