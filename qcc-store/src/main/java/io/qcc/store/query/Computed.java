package io.qcc.store.query;

import io.qcc.store.page.Page;
import io.qcc.store.table.Cells;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Any expression, by way of the {@link Evaluator}, with its results remembered. One of a single
 * column is computed once for each dictionary code or cell, and one of a joined table once for each
 * row there.
 */
final class Computed extends Vector {
  private static final int MEMO_MASK = 2 * Page.CELLS - 1;

  private final List<Expr.Col> columns;
  private final Expr overColumns;
  private final ToLongFunction<@Nullable Object> encoder;
  private final @Nullable Object[] row;
  private final int onlySource;
  private final @Nullable Vector onlyColumn;
  private long[] memoKeys = {};
  private long[] memoCells = {};

  /** An entry counts only with the present stamp. Codes mean something else in each page. */
  private int[] memoStamps = {};

  Computed(Expr expr, ToLongFunction<@Nullable Object> encoder) {
    this.columns = expr.columns();
    this.overColumns = expr.over(columns);
    this.encoder = encoder;
    this.row = new Object[columns.size()];
    this.onlySource = expr.sources().cardinality() == 1 ? columns.get(0).source() : -1;
    this.onlyColumn =
        columns.size() == 1 && columns.get(0).column() >= 0
            ? new Vector.Stored(columns.get(0))
            : null;
  }

  @Override
  long[] cells(Batch batch) {
    if (memoKeys.length == 0) {
      memoKeys = new long[MEMO_MASK + 1];
      memoCells = new long[MEMO_MASK + 1];
      memoStamps = new int[MEMO_MASK + 1];
    }
    if (onlySource >= 0 && onlySource != batch.from.root()) {
      int[] positions = batch.places[onlySource];
      for (int i = 0; i < batch.size; i++) {
        out[i] = remembered(positions[i], 1, batch, i);
      }
    } else if (onlyColumn != null) {
      long[] keys = onlyColumn.cells(batch);
      int stamp = Cells.isObject(columns.get(0).type()) ? batch.page + 1 : 1;
      for (int i = 0; i < batch.size; i++) {
        out[i] = remembered(keys[i], stamp, batch, i);
      }
    } else {
      for (int i = 0; i < batch.size; i++) {
        out[i] = encoder.applyAsLong(value(batch, i));
      }
    }
    return out;
  }

  @Nullable Object value(Batch batch, int index) {
    for (int i = 0; i < row.length; i++) {
      row[i] = batch.value(columns.get(i), index);
    }
    return Evaluator.evaluate(overColumns, row);
  }

  private long remembered(long key, int stamp, Batch batch, int index) {
    int slot = (int) (key ^ key >>> 52) & MEMO_MASK;
    if (memoKeys[slot] != key || memoStamps[slot] != stamp) {
      memoCells[slot] = encoder.applyAsLong(value(batch, index));
      memoKeys[slot] = key;
      memoStamps[slot] = stamp;
    }
    return memoCells[slot];
  }
}
