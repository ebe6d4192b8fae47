package io.qcc.store.query;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Set;

/** Computes an expression for a batch, as cells. Confined to one thread. */
abstract class Vector {
  /** Each part of a vector has a buffer, so a larger expression goes row by row. */
  private static final int MAX_PARTS = 16;

  final long[] out = new long[Page.CELLS];

  /** Returns a cell for each row, valid until the next call. */
  abstract long[] cells(Batch batch);

  /** For an expression whose type is held as cells. */
  static Vector of(Expr expr) {
    if (expr instanceof Expr.ColumnRef column && column.column() != Expr.ColumnRef.ROW_ID) {
      return new Stored(column);
    } else if (expr instanceof Expr.Constant constant) {
      return new Constant(Cells.toCell(expr.type(), constant.value()));
    } else if (expr instanceof Expr.Operation call
        && Exact.handles(call)
        && call.parts().count() <= MAX_PARTS) {
      return new Exact(call);
    }
    return new Computed(expr, value -> Cells.toCell(expr.type(), value));
  }

  /** A column's cells, or for objects their codes in the root's page. */
  static final class Stored extends Vector {
    private final Expr.ColumnRef column;

    Stored(Expr.ColumnRef column) {
      this.column = column;
    }

    @Override
    long[] cells(Batch batch) {
      ColumnPages pages = batch.from.tables().get(column.source()).columns[column.column()];
      int[] places = batch.places[column.source()];
      if (column.source() == batch.from.root()) {
        pages.packed(batch.page).gather(places, batch.size, out);
        return out;
      }
      for (int i = 0; i < batch.size; i++) {
        int rowId = places[i];
        out[i] =
            rowId < 0 ? Cells.NULL : pages.packed(rowId >>> Page.SHIFT).cell(Page.offsetOf(rowId));
      }
      return out;
    }
  }

  private static final class Constant extends Vector {
    Constant(long cell) {
      Arrays.fill(out, cell);
    }

    @Override
    long[] cells(Batch batch) {
      return out;
    }
  }

  /** Sums, differences and products of integers and decimals. */
  private static final class Exact extends Vector {
    private final Expr.Operation call;
    private final Vector left;
    private final Vector right;
    private final long leftFactor;
    private final long rightFactor;

    Exact(Expr.Operation call) {
      this.call = call;
      this.left = Vector.of(call.args().get(0));
      this.right = Vector.of(call.args().get(1));
      this.leftFactor = factor(call, 0);
      this.rightFactor = call.operator() == Operator.SUBTRACT ? -factor(call, 1) : factor(call, 1);
    }

    static boolean handles(Expr.Operation call) {
      return Set.of(Operator.ADD, Operator.SUBTRACT, Operator.MULTIPLY).contains(call.operator())
          && Set.of(Type.Kind.INTEGER, Type.Kind.DECIMAL).contains(call.type().kind());
    }

    private static long factor(Expr.Operation call, int arg) {
      return BigInteger.TEN
          .pow(call.type().scale() - call.args().get(arg).type().scale())
          .longValueExact();
    }

    @Override
    long[] cells(Batch batch) {
      long[] lefts = left.cells(batch);
      long[] rights = right.cells(batch);
      boolean product = call.operator() == Operator.MULTIPLY;
      try {
        for (int i = 0; i < batch.size; i++) {
          out[i] =
              lefts[i] == Cells.NULL || rights[i] == Cells.NULL
                  ? Cells.NULL
                  : apply(product, lefts[i], rights[i]);
        }
      } catch (ArithmeticException e) {
        throw Arithmetic.overflow(call.type());
      }
      return out;
    }

    private long apply(boolean product, long one, long other) {
      long result =
          product
              ? Math.multiplyExact(one, other)
              : Math.addExact(
                  Math.multiplyExact(one, leftFactor), Math.multiplyExact(other, rightFactor));
      if (result == Cells.NULL) {
        throw new ArithmeticException();
      }
      return result;
    }
  }
}
