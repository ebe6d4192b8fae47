package io.qcc.store.kernel;

import io.qcc.store.expr.CellCall;
import io.qcc.store.expr.CellFunction;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ScalarFunction;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Memo;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongBinaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A call or a cast by way of its {@link CellFunction}, or by objects where it has none. */
final class CellKernel extends Kernel {
  private static final int BATCHES_PER_RETRY = 16;

  private final Expr node;
  private final ScalarFunction.CellForm form;
  private final boolean takesNulls;
  private final Kernel[] operands;
  private final Supplier<Kernel> boxed;
  private final Memo memo = new Memo();

  /** The types that the function was chosen for. A NUMERIC's scale may change with each batch. */
  private List<Type> types = List.of();

  private @Nullable CellFunction function;
  private int misses;
  private int batchesWithoutMemo;

  CellKernel(
      Batch batch,
      Expr node,
      ScalarFunction.CellForm form,
      Kernel[] operands,
      Supplier<Kernel> boxed) {
    super(batch, node.type());
    this.node = node;
    this.form = form;
    this.takesNulls = node instanceof Expr.FunctionCall call && call.function().takesNulls();
    this.operands = operands;
    this.boxed = boxed;
  }

  @Override
  void compute(int count) {
    CellFunction chosen = choose();
    if (chosen == null) {
      result = boxed.get().evaluate();
      return;
    }
    List<Integer> taken = chosen.operands();
    LongBinaryOperator operator = chosen.operator();
    Vector first = operands[taken.get(0)].evaluate();
    long[] cells = out.room(count);
    out.scale = out.type.equals(Type.NUMERIC) ? chosen.scale() : out.scale;
    if (taken.size() > 1) {
      for (int i = 1; i < taken.size(); i++) {
        long[] next = operands[taken.get(i)].evaluate().cells;
        apply(operator, i == 1 ? first.cells : cells, next, count, cells);
      }
    } else if (chosen.costly() && --batchesWithoutMemo < 0) {
      remember(operator, first, count, cells);
    } else {
      apply(operator, first.cells, first.cells, count, cells);
    }
  }

  /** Values that seldom repeat are only slowed by the memo, so then it is left out for a while. */
  private void remember(LongBinaryOperator operator, Vector input, int count, long[] cells) {
    misses = 0;
    memo.map(
        input,
        0,
        count,
        cells,
        0,
        row -> {
          misses++;
          return apply(operator, input.cells[row], input.cells[row]);
        });
    batchesWithoutMemo = 4 * misses > 3 * count ? BATCHES_PER_RETRY : 0;
  }

  private @Nullable CellFunction choose() {
    List<Type> now = new ArrayList<>(operands.length);
    for (Kernel operand : operands) {
      Vector values = operand.evaluate();
      boolean isNumeric = values.type.equals(Type.NUMERIC);
      if (values.dictionary != null && (isNumeric || !(operand instanceof ConstantKernel))) {
        return null;
      }
      now.add(isNumeric ? Type.decimal(values.scale) : values.type);
    }
    if (!now.equals(types)) {
      types = now;
      function = form.specialize(new CellCall(node.children(), now, node.type()));
      memo.clear();
    }
    return function;
  }

  private void apply(
      LongBinaryOperator operator, long[] lefts, long[] rights, int count, long[] cells) {
    for (int i = 0; i < count; i++) {
      cells[i] = apply(operator, lefts[i], rights[i]);
    }
  }

  private long apply(LongBinaryOperator operator, long left, long right) {
    return (left == Cells.NULL || right == Cells.NULL) && !takesNulls
        ? Cells.NULL
        : operator.applyAsLong(left, right);
  }
}
