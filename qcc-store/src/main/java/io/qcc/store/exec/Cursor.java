package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.kernel.Batch;
import io.qcc.store.kernel.Selector;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Reads the morsels of a pipeline that it is given. One thread at a time uses it. */
abstract class Cursor {
  /** It holds the present rows. A cursor above may drop some of them, and add lanes. */
  final Batch batch;

  Cursor(Batch batch) {
    this.batch = batch;
  }

  /** Goes to the start of a morsel, once the last one has ended. */
  abstract void seek(int morsel);

  /** Puts at least one more row into the batch, or returns false at the end of the morsel. */
  abstract boolean next();

  /** Returns this with a step that works on each batch, and says whether any row is left. */
  final Cursor then(BooleanSupplier step) {
    Cursor input = this;
    return new Cursor(batch) {
      @Override
      void seek(int morsel) {
        input.seek(morsel);
      }

      @Override
      boolean next() {
        while (input.next()) {
          if (step.getAsBoolean()) {
            return true;
          }
        }
        return false;
      }
    };
  }

  /** Returns this without the rows that fail some conditions. */
  final Cursor where(List<Expr> conditions) {
    return conditions.isEmpty() ? this : then(new Selector(batch, conditions)::select);
  }
}
