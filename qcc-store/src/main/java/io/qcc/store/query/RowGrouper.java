package io.qcc.store.query;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Groups rows that come one at a time, with the same result as a scan has. Not thread-safe. */
public final class RowGrouper {
  private final QueryPlan.Aggregation grouping;
  private final QueryBudget budget;
  private final Totals totals;

  /** For each measure, the index among a row's inputs of its argument, or -1 if it counts rows. */
  private final int[] inputOf;

  public RowGrouper(QueryPlan.Aggregation grouping, QueryBudget budget) {
    this.grouping = grouping;
    this.budget = budget;
    this.totals = new Totals(Measure.of(grouping.aggregates()));
    List<Measure> ofAggregates = grouping.aggregates().stream().map(Measure::of).toList();
    this.inputOf =
        totals.measures.stream()
            .mapToInt(ofAggregates::indexOf)
            .map(aggregate -> aggregate < 0 ? -1 : grouping.keys().size() + aggregate)
            .toArray();
  }

  /** Takes a row's values of the keys, followed by those of the aggregates' arguments. */
  public void add(@Nullable Object[] inputs) {
    @Nullable Object[] key = new Object[grouping.keys().size()];
    for (int i = 0; i < key.length; i++) {
      key[i] = asStored(grouping.keys().get(i).type(), inputs[i]);
    }
    int groups = totals.groups.size();
    Tally[] tallies = totals.group(new Tuple(key));
    if (totals.groups.size() > groups) {
      budget.charge(Totals.bytesPerGroup(key.length, tallies.length) + Values.bytesOf(key));
    }
    for (int i = 0; i < tallies.length; i++) {
      Object value = inputOf[i] < 0 ? (Object) true : inputs[inputOf[i]];
      if (value != null) {
        add(tallies[i], totals.measures.get(i), value);
      }
    }
  }

  /** Returns the rows that {@link QueryPlan.Aggregation} describes. */
  public List<@Nullable Object[]> rows() {
    return totals.rows(grouping, budget).toList();
  }

  private void add(Tally tally, Measure measure, Object value) {
    Type type = measure.arg().type();
    if (measure.kind() == Measure.Kind.COUNT) {
      tally.count++;
    } else if (measure.kind() == Measure.Kind.DISTINCT || Cells.isObject(type)) {
      budget.charge(tally.addObject(measure, value) ? Values.bytesOf(new Object[] {value}) : 0);
    } else if (measure.kind() == Measure.Kind.SUM && !type.equals(Type.DOUBLE)) {
      tally.addToSum(Cells.toCell(type, value));
    } else {
      tally.add(measure, Cells.toCell(type, value));
    }
  }

  /** Equal values must be equal objects, as 0.0 and -0.0 are not. */
  private static @Nullable Object asStored(Type type, @Nullable Object value) {
    return Cells.isObject(type)
        ? Values.normal(value)
        : Cells.toValue(type, Cells.toCell(type, value));
  }
}
