package io.qcc.store.lookup;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.plan.AccessPath;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.table.TableState;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * Drops the stored rows that fail a comparison of a column with a constant, before any of their
 * values is made into an object. The rows that it keeps are still tested in full.
 */
public final class CellFilter {
  public static final CellFilter NONE = new CellFilter(rows -> {});

  private final List<Range> ranges = new ArrayList<>(0);

  /** Is told how many rows have been dropped, since those count as work too. */
  final IntConsumer onDropped;

  private long dropped;

  /** The least and the greatest cell that can pass. NULL's cell is below any such range. */
  private record Range(int column, long low, long high) {}

  CellFilter(IntConsumer onDropped) {
    this.onDropped = onDropped;
  }

  /** Takes in conditions that each row of a step must meet. */
  void add(LookupPlan.Step step, List<Expr> conditions, ParameterValues values) {
    for (int i = 0; i < conditions.size(); i++) {
      if (conditions.get(i) instanceof Expr.Operation test && isComparison(test.operator())) {
        add(step, test, 0, values);
        add(step, test, 1, values);
      }
    }
  }

  boolean isEmpty() {
    return ranges.isEmpty();
  }

  /** Moves the row ids that pass to the front, and returns their number. Call it in a guard. */
  int keep(TableState table, int[] rowIds, int count, long[] scratch) {
    int kept = count;
    for (int r = 0; r < ranges.size(); r++) {
      Range range = ranges.get(r);
      int tested = kept;
      table.columns[range.column].read(rowIds, 0, tested, scratch, 1, 0);
      kept = 0;
      for (int i = 0; i < tested; i++) {
        if (scratch[i] >= range.low && scratch[i] <= range.high) {
          rowIds[kept++] = rowIds[i];
        }
      }
    }
    if (kept < count) {
      dropped += count - kept;
    }
    return kept;
  }

  /** Returns how many rows it has dropped since the last call. */
  long takeDropped() {
    long taken = dropped;
    dropped = 0;
    return taken;
  }

  private void add(LookupPlan.Step step, Expr.Operation test, int side, ParameterValues values) {
    if (test.args().get(side) instanceof Expr.Slot slot
        && isWorthTesting(step, slot.index() - step.offset())
        && values.substitute(test.args().get(1 - side)) instanceof Expr.Constant constant
        && constant.value() != null
        && !Cells.isObject(slot.type())
        && constant.type().equals(slot.type())) {
      long cell;
      try {
        cell = Cells.toCell(slot.type(), constant.value());
      } catch (InvalidRequestException noSuchCell) {
        return;
      }
      boolean equal = test.operator() == Operator.EQUAL;
      ranges.add(
          new Range(
              slot.index() - step.offset(),
              equal || side == 1 ? cell : Cells.NULL + 1,
              equal || side == 0 ? cell : Long.MAX_VALUE));
    }
  }

  /** It must be a column of the step's own table, and not one that the search narrows already. */
  private static boolean isWorthTesting(LookupPlan.Step step, int column) {
    AccessPath path = step.path();
    int narrowed = path.equal().size() + (path.low() != null || path.high() != null ? 1 : 0);
    for (int i = 0; i < narrowed; i++) {
      if (path.order()[i] == column) {
        return false;
      }
    }
    for (int read : step.columns()) {
      if (read == column) {
        return true;
      }
    }
    return false;
  }

  private static boolean isComparison(Operator operator) {
    return operator == Operator.EQUAL
        || operator == Operator.LESS
        || operator == Operator.LESS_OR_EQUAL;
  }
}
