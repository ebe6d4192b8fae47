package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.vector.Vector;
import java.util.List;

/** Computes a list of expressions for the rows of one batch. Confined to one thread. */
public final class Kernels {
  private final Kernel[] kernels;
  private final Vector[] values;

  public Kernels(Batch batch, List<? extends Expr> exprs) {
    this.kernels = exprs.stream().map(batch::kernel).toArray(Kernel[]::new);
    this.values = new Vector[kernels.length];
  }

  /** Returns a vector for each, in an array that the next call uses again. */
  public Vector[] evaluate() {
    for (int i = 0; i < values.length; i++) {
      values[i] = kernels[i].evaluate();
    }
    return values;
  }
}
