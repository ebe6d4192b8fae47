package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.List;

/** Drops the rows of a batch that fail some conditions, in turn. Confined to one thread. */
public final class Selector {
  /** Each condition has its buffers, so those after so many are tested as one. */
  private static final int MAX_STEPS = 16;

  private final Batch batch;
  private final int lanes;
  private final Kernel[] conditions;
  private final int[] indexes;

  /** It moves the lanes that the batch has by now. */
  public Selector(Batch batch, List<Expr> conditions) {
    this.batch = batch;
    this.lanes = batch.laneCount();
    List<Expr> steps = conditions;
    if (conditions.size() > MAX_STEPS) {
      steps = new ArrayList<>(conditions.subList(0, MAX_STEPS));
      List<Expr> rest = conditions.subList(MAX_STEPS, conditions.size());
      steps.add(new Expr.Operation(Operator.AND, rest, Type.BOOLEAN));
    }
    this.conditions = steps.stream().map(batch::kernel).toArray(Kernel[]::new);
    this.indexes = new int[conditions.isEmpty() ? 0 : Batch.CAPACITY];
  }

  /** Returns whether any row is left. */
  public boolean select() {
    for (int i = 0; i < conditions.length && batch.size() > 0; i++) {
      batch.keep(indexes, findTrue(conditions[i].evaluate().cells, batch.size()), lanes);
    }
    return batch.size() > 0;
  }

  /** Only TRUE has an odd cell. */
  private int findTrue(long[] cells, int size) {
    int count = 0;
    for (int i = 0; i < size; i++) {
      indexes[count] = i;
      count += (int) cells[i] & 1;
    }
    return count;
  }
}
