package io.qcc.store.kernel;

import io.qcc.store.schema.Type;
import io.qcc.store.vector.Vector;

/** Computes one expression for the rows of one batch. Confined to one thread. */
public abstract class Kernel {
  final Batch batch;
  final Vector out;
  private long computedVersion = -1;
  private int chargedCells;

  /** What it has computed, which is {@link #out} unless it has passed on another's. */
  Vector result;

  Kernel(Batch batch, Type type) {
    this.batch = batch;
    this.out = new Vector(type);
    this.result = out;
  }

  /** Returns a value for each row. They last until the rows change, and must not be written. */
  public final Vector evaluate() {
    if (computedVersion != batch.version) {
      result = out;
      compute(batch.size());
      computedVersion = batch.version;
      if (out.cells.length > chargedCells) {
        batch.budget.charge((long) Long.BYTES * (out.cells.length - chargedCells));
        chargedCells = out.cells.length;
      }
    }
    return result;
  }

  abstract void compute(int count);
}
