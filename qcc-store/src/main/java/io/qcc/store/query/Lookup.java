package io.qcc.store.query;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.schema.Type;
import io.qcc.store.table.TableVersion;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.agrona.collections.Long2LongHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a joined table that pass its own conditions, by their keys. Keys that are close
 * together are found by row id in an array, behind a bitmap that is small enough to stay in the
 * cache. Immutable once it is built.
 */
final class Lookup {
  static final int NONE = -1;
  private static final int MAX_SPARSE_RANGE = 1 << 17;

  final From.Join join;

  /** Whether there is one key, whose cells can be compared with its probe's. */
  final boolean byCell;

  /** The share of the table's rows that are here. */
  final double selectivity;

  /** 1 for each key that is a cell, modulo their number. */
  byte[] marks = {0};

  long min = Long.MAX_VALUE;
  long max = Long.MIN_VALUE;

  /** By row id, the next row with the same key; or null if no key is repeated. */
  int @Nullable [] next;

  private int[] dense = {};
  private final Long2LongHashMap sparse = new Long2LongHashMap(NONE);
  private final Map<Object, Integer> byValue = new HashMap<>();
  private final QueryBudget budget;
  private final int end;

  Lookup(From from, From.Join join, Context context) {
    this.join = join;
    this.budget = context.budget();
    TableVersion table = from.tables().get(join.source());
    this.end = table.end();
    Type type = join.keys().isEmpty() ? Type.STRING : join.keys().get(0).type();
    this.byCell =
        join.keys().size() == 1
            && !Cells.isObject(type)
            && type.equals(join.probes().get(0).type());
    Found[] pages = new Found[table.pageCount()];
    new Scan(from.scanOf(join), context).run(() -> collector(pages));
    List<Found> found = Stream.of(pages).filter(Objects::nonNull).toList();
    long count = found.stream().mapToLong(page -> page.rowIds.length).sum();
    this.selectivity = (double) count / Math.max(1, table.rowCount);
    if (byCell) {
      makeRoom(found, count);
    }
    for (int page = found.size() - 1; page >= 0; page--) {
      add(found.get(page)); // backwards, so that each chain is in the table's order
    }
  }

  /** Returns the key of some values, or null if one of them is NULL. */
  static @Nullable Object keyOf(List<Scalar> parts, Batch batch, int index) {
    Object[] key = new Object[parts.size()];
    Arrays.setAll(key, part -> Values.key(parts.get(part).value(batch, index)));
    return Arrays.asList(key).contains(null) ? null : key.length == 1 ? key[0] : new Tuple(key);
  }

  int first(@Nullable Object key) {
    return byValue.getOrDefault(key, NONE);
  }

  int first(long cell) {
    if (cell < min || cell > max) {
      return NONE;
    }
    return dense.length == 0 ? (int) sparse.get(cell) : dense[(int) (cell - min)] - 1;
  }

  private Consumer<Batch> collector(Found[] pages) {
    Vector cells = byCell ? Vector.of(join.keys().get(0)) : null;
    List<Scalar> parts = byCell ? List.of() : Scalar.of(join.keys());
    return batch -> {
      budget.charge(batch.size * (byCell ? 16L : 128L));
      Found found =
          new Found(
              new int[batch.size],
              cells == null ? new long[0] : Arrays.copyOf(cells.cells(batch), batch.size),
              new Object[byCell ? 0 : batch.size]);
      Arrays.setAll(found.rowIds, i -> batch.rowId(join.source(), i));
      Arrays.setAll(found.keys, i -> keyOf(parts, batch, i));
      pages[batch.page] = found;
    };
  }

  private void makeRoom(List<Found> found, long count) {
    for (Found page : found) {
      for (long cell : page.cells) {
        min = cell == Cells.NULL ? min : Math.min(min, cell);
        max = Math.max(max, cell);
      }
    }
    marks = new byte[Integer.highestOneBit(Math.max(MAX_SPARSE_RANGE, 2 * end))];
    budget.charge(marks.length);
    long range = max - min;
    if (min <= max
        && range >= 0
        && range < Math.min(1 << 28, Math.max(MAX_SPARSE_RANGE, 4L * end))) {
      budget.charge(4 * range);
      dense = new int[(int) range + 1];

    } else {
      budget.charge(48 * count);
    }
  }

  private void add(Found page) {
    for (int i = page.rowIds.length - 1; i >= 0; i--) {
      int rowId = page.rowIds[i];
      int later = byCell ? put(page.cells[i], rowId) : put(page.keys[i], rowId);
      if (later != NONE) {
        if (next == null) {
          budget.charge(4L * end);
          next = new int[end];
          Arrays.fill(next, NONE);
        }
        next[rowId] = later;
      }
    }
  }

  private int put(@Nullable Object key, int rowId) {
    return key == null ? NONE : Objects.requireNonNullElse(byValue.put(key, rowId), NONE);
  }

  private int put(long cell, int rowId) {
    if (cell == Cells.NULL) {
      return NONE;
    }
    marks[(int) cell & (marks.length - 1)] = 1;
    if (dense.length == 0) {
      return (int) sparse.put(cell, rowId);
    }
    int offset = (int) (cell - min);
    int later = dense[offset] - 1;
    dense[offset] = rowId + 1;

    return later;
  }

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Found(int[] rowIds, long[] cells, @Nullable Object[] keys) {}
}
