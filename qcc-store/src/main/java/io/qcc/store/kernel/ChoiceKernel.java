package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import io.qcc.store.vector.VectorBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** CASE and COALESCE. It starts with the last result, and lays each earlier one over that. */
final class ChoiceKernel extends Kernel {
  private final Kernel[] operands;

  /** The distance between results among the operands, since a CASE has a condition before each. */
  private final int step;

  private final Reservation memory;

  ChoiceKernel(Batch batch, Expr.Operation node, Kernel[] operands) {
    super(batch, node.type());
    this.operands = operands;
    this.step = node.operator() == Operator.CASE ? 2 : 1;
    this.memory = new Reservation(batch.budget);
  }

  @Override
  void compute(int count) {
    Vector last = operands[operands.length - 1].evaluate();
    List<Vector> results = new ArrayList<>(List.of(last));
    for (int i = operands.length - 1 - step; i >= 0; i -= step) {
      results.add(operands[i + step - 1].evaluate());
    }
    List<long[]> arms = cellsOf(results, count);
    long[] cells = out.room(count);
    System.arraycopy(arms.get(0), 0, cells, 0, count);
    for (int arm = 1; arm < arms.size(); arm++) {
      long[] values = arms.get(arm);
      if (step == 1) {
        for (int i = 0; i < count; i++) {
          cells[i] = values[i] == Cells.NULL ? cells[i] : values[i];
        }
      } else {
        long[] holds = operands[operands.length - 1 - 2 * arm].evaluate().cells;
        for (int i = 0; i < count; i++) {
          cells[i] ^= (cells[i] ^ values[i]) & -(holds[i] & 1);
        }
      }
    }
  }

  /** Returns the cells of the results in one form, which it gives to its own vector. */
  private List<long[]> cellsOf(List<Vector> results, int count) {
    if (results.stream().allMatch(results.get(0)::sortsByCellsWith)) {
      out.dictionary = null;
      out.scale = results.get(0).scale;
      return results.stream().map(result -> result.cells).toList();
    }
    memory.release();
    VectorBuilder all = new VectorBuilder(out.type, count * results.size(), memory);
    results.forEach(result -> all.append(result, 0, count));
    out.dictionary = all.vector.dictionary;
    return IntStream.range(0, results.size())
        .mapToObj(arm -> Arrays.copyOfRange(all.vector.cells, arm * count, (arm + 1) * count))
        .toList();
  }
}
