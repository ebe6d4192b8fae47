package io.qcc.store.lookup;

import io.qcc.store.aggregate.Measure;
import io.qcc.store.aggregate.SerialGroups;
import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Positions;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.value.Values;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Groups rows that come one at a time, by handing them in batches to a scan's accumulators. */
final class RowGrouper {
  /** Rows that wait are not charged to the budget, and their strings may be long. */
  private static final int BATCH_ROWS = 128;

  /** What a row has the values of. */
  private final List<Expr> slots;

  private final Positions positions;

  private final int keyCount;
  private final SerialGroups groups;
  private final Reservation memory;
  private final Evaluator evaluator;
  private final List<@Nullable Object[]> waiting = new ArrayList<>();

  RowGrouper(QueryPlan.Aggregation grouping, QueryBudget budget) {
    List<Type> keyTypes = new ArrayList<>();
    grouping.keys().forEach(key -> keyTypes.add(key.type()));
    this.keyCount = keyTypes.size();
    this.slots = new ArrayList<>(grouping.keys());
    grouping.aggregates().forEach(aggregate -> slots.addAll(aggregate.children()));
    this.positions = new Positions(slots);
    this.groups = new SerialGroups(keyTypes, grouping.sets(), grouping.aggregates(), budget);
    this.memory = new Reservation(budget);
    this.evaluator = new Evaluator(budget);
  }

  /** Takes a row's values of the keys, followed by those of the aggregates' arguments. */
  void add(@Nullable Object[] inputs) {
    waiting.add(inputs);
    if (waiting.size() == BATCH_ROWS) {
      flush();
    }
  }

  /** Returns the rows that {@link QueryPlan.Aggregation} describes. */
  List<@Nullable Object[]> rows() {
    if (!waiting.isEmpty()) {
      flush();
    }
    List<@Nullable Object[]> rows = new ArrayList<>();
    for (TempTable table : groups.finish()) {
      for (int i = 0; i < table.size; i++) {
        memory.budget.tick();
        @Nullable Object[] row = table.row(i);
        memory.add(Values.bytesOf(row));
        rows.add(row);
      }
      table.memory.release();
    }
    return rows;
  }

  private void flush() {
    Vector[] keys = new Vector[keyCount];
    Arrays.setAll(keys, slot -> column(slots.get(slot), true));
    List<Vector[]> inputs = new ArrayList<>();
    for (Measure measure : groups.measures()) {
      Vector[] own = new Vector[measure.inputs().size()];
      Arrays.setAll(own, i -> column(measure.inputs().get(i), measure.distinct()));
      inputs.add(own);
    }
    groups.addRows(keys, inputs, waiting.size());
    waiting.clear();
    memory.release();
  }

  /**
   * A measure may take a cast of an argument. Equal keys must be equal, as 1.0 and 1.00 are not.
   */
  private Vector column(Expr input, boolean isKey) {
    Expr overSlots = input.rewrite(positions::slotOf);
    Expr value = isKey ? Intrinsics.normal(overSlots) : overSlots;
    return Vector.of(
        input.type(), waiting.size(), row -> evaluator.evaluate(value, waiting.get(row)), memory);
  }
}
