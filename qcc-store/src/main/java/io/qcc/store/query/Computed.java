package io.qcc.store.query;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.page.Page;
import io.qcc.store.value.Cells;
import io.qcc.store.value.ObjectCodec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Any expression, by way of the {@link Evaluator}, with its results remembered. One of a single
 * column is computed once for each dictionary code or cell, and one of a joined table once for each
 * row there.
 */
final class Computed extends Vector {
  private static final int MAX_MEMO = 1 << 15;
  private static final int MAX_OBJECTS = 1 << 12;
  private static final int MAX_OBJECT_BYTES = 512;

  private final List<Expr.ColumnRef> columns;
  private final Scalar scalar;
  private final ToLongFunction<@Nullable Object> encoder;

  private final int onlySource;
  private final @Nullable Vector onlyColumn;
  private long[] memoKeys = {};
  private long[] memoCells = {};

  /** An entry counts only with the present stamp. Codes mean something else in each page. */
  private int[] memoStamps = {};

  /** The results by value, for a column of objects, which outlast a page. */
  private final Map<@Nullable Object, Long> byObject = new HashMap<>();

  Computed(Expr expr, ToLongFunction<@Nullable Object> encoder) {
    this.scalar = new Scalar(expr);
    this.columns = scalar.columns;
    this.encoder = encoder;

    this.onlySource = expr.sources().cardinality() == 1 ? columns.get(0).source() : -1;
    this.onlyColumn =
        columns.size() == 1 && columns.get(0).column() >= 0
            ? new Vector.Stored(columns.get(0))
            : null;
  }

  @Override
  long[] cells(Batch batch) {
    if (memoKeys.length == 0) {
      int rows = onlySource < 0 ? 1 : batch.from.tables().get(onlySource).end();
      int size =
          Math.min(
              onlySource == batch.from.root() ? 2 * Page.CELLS : MAX_MEMO,
              Integer.highestOneBit(2 * rows + 1));
      memoKeys = new long[size];
      memoCells = new long[size];
      memoStamps = new int[size];
    }
    if (onlySource >= 0 && onlySource != batch.from.root()) {
      int[] rowIds = batch.places[onlySource];
      for (int i = 0; i < batch.size; i++) {
        out[i] = remembered(rowIds[i], 1, batch, i);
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
    return scalar.value(batch, index);
  }

  private long remembered(long key, int stamp, Batch batch, int index) {
    int slot = (int) (key ^ key >>> 52) & (memoKeys.length - 1);
    if (memoKeys[slot] != key || memoStamps[slot] != stamp) {
      memoCells[slot] = compute(batch, index);
      memoKeys[slot] = key;
      memoStamps[slot] = stamp;
    }
    return memoCells[slot];
  }

  private long compute(Batch batch, int index) {
    if (columns.size() > 1 || !Cells.isObject(columns.get(0).type())) {
      return encoder.applyAsLong(value(batch, index));
    }
    Object key = batch.value(columns.get(0), index);
    if (key != null && ObjectCodec.heapBytes(key) > MAX_OBJECT_BYTES) {
      return encoder.applyAsLong(value(batch, index));
    }
    Long cell = byObject.get(key);
    if (cell == null) {
      cell = encoder.applyAsLong(value(batch, index));
      if (byObject.size() < MAX_OBJECTS) {
        byObject.put(key, cell);
      }
    }
    return cell;
  }
}
