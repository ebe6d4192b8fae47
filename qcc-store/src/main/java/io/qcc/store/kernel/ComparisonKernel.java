package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Vector;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The comparisons of two values, which have one type or are both exact numbers. */
final class ComparisonKernel extends Kernel {
  private final Operator operator;
  private final Kernel[] operands;
  private final Vector spare = new Vector(Type.INTEGER);

  ComparisonKernel(Batch batch, Operator operator, Kernel[] operands) {
    super(batch, Type.BOOLEAN);
    this.operator = operator;
    this.operands = operands;
  }

  /** Whether a node is one that it computes once for each entry of a dictionary, by itself. */
  static boolean isOfColumnAndConstant(Expr node) {
    return node instanceof Expr.Operation test
        && Set.of(Operator.EQUAL, Operator.LESS, Operator.LESS_OR_EQUAL).contains(test.operator())
        && test.args().stream().allMatch(arg -> arg.children().isEmpty());
  }

  @Override
  void compute(int count) {
    Vector left = operands[0].evaluate();
    Vector right = operands[1].evaluate();
    long[] cells = out.room(count);
    if (compareEntries(left, right, 0, count) || compareEntries(right, left, 1, count)) {
      return;
    } else if (left.dictionary != null || right.dictionary != null) {
      for (int i = 0; i < count; i++) {
        cells[i] = compare(left.value(i), right.value(i));
      }
      return;
    }
    int scale = Math.max(left.scale, right.scale);
    long[] lefts = Decimals.cellsOf(left, scale, count, spare);
    long[] rights = Decimals.cellsOf(right, scale, count, spare);
    if (operator == Operator.EQUAL) {
      equal(lefts, rights, count, cells);
    } else if (operator == Operator.LESS) {
      less(lefts, rights, 0, count, cells);
    } else {
      less(rights, lefts, 1, count, cells);
    }
  }

  /** Returns false unless one side has fewer entries than rows, and the other is a constant. */
  private boolean compareEntries(Vector varying, Vector other, int side, int count) {
    Dictionary entries = varying.dictionary;
    if (entries == null
        || entries.size() > count
        || !(operands[1 - side] instanceof ConstantKernel)) {
      return false;
    }
    Object constant = other.value(0);
    long[] outcomes = spare.room(entries.size());
    for (int code = 0; code < entries.size(); code++) {
      outcomes[code] =
          side == 0 ? compare(entries.get(code), constant) : compare(constant, entries.get(code));
    }
    long[] codes = varying.cells;
    long[] cells = out.cells;
    for (int i = 0; i < count; i++) {
      cells[i] = codes[i] == Cells.NULL ? Cells.NULL : outcomes[(int) codes[i]];
    }
    return true;
  }

  // The outcomes are computed from signs, since a branch on them would often be mispredicted.

  private static void equal(long[] lefts, long[] rights, int count, long[] cells) {
    for (int i = 0; i < count; i++) {
      long different = lefts[i] ^ rights[i];
      cells[i] = unlessNull(lefts[i], rights[i], (~different & (different - 1)) >>> 63);
    }
  }

  private static void less(long[] lefts, long[] rights, long negation, int count, long[] cells) {
    for (int i = 0; i < count; i++) {
      long left = lefts[i];
      long right = rights[i];
      long difference = left - right;
      long sign = difference ^ ((left ^ right) & (difference ^ left));
      cells[i] = unlessNull(left, right, sign >>> 63 ^ negation);
    }
  }

  /** Only NULL's cell is negative and has a negative negation. */
  private static long unlessNull(long left, long right, long outcome) {
    long unknown = ((left & -left) | (right & -right)) & Cells.NULL;
    return unknown | (outcome & ~(unknown >>> 63));
  }

  private long compare(@Nullable Object left, @Nullable Object right) {
    if (left == null || right == null) {
      return Cells.NULL;
    } else if (operator == Operator.EQUAL) {
      return (left instanceof String ? left.equals(right) : Values.compare(left, right) == 0)
          ? 1
          : 0;
    }
    return Values.compare(left, right) < (operator == Operator.LESS ? 0 : 1) ? 1 : 0;
  }
}
