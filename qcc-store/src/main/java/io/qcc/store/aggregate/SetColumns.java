package io.qcc.store.aggregate;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives the groups of one grouping set the columns that those of all sets have. */
public final class SetColumns {
  private final TempTable groups;

  /** Columns of the same constant share their cells. */
  private final Map<Long, long[]> constants = new HashMap<>();

  private SetColumns(TempTable groups) {
    this.groups = groups;
  }

  /**
   * Puts in NULL for the keys that a set leaves out.
   *
   * @param groups has the set's keys, and then the aggregates
   * @param wantsFlags whether to add a column for each key, which says if the set leaves it out
   */
  public static TempTable withAllKeys(
      TempTable groups, List<Type> keyTypes, BitSet set, boolean wantsFlags) {
    SetColumns added = new SetColumns(groups);
    int keys = keyTypes.size();
    int aggregates = groups.columns.length - set.cardinality();
    Vector[] columns = new Vector[(wantsFlags ? 2 : 1) * keys + aggregates];
    int next = 0;
    for (int key = 0; key < keys; key++) {
      columns[key] =
          set.get(key) ? groups.columns[next++] : added.constant(keyTypes.get(key), Cells.NULL);
      if (wantsFlags) {
        columns[keys + aggregates + key] = added.constant(Type.INTEGER, set.get(key) ? 0 : 1);
      }
    }
    System.arraycopy(groups.columns, next, columns, keys, aggregates);
    return new TempTable(columns, groups.size, groups.memory);
  }

  private Vector constant(Type type, long cell) {
    Vector vector = new Vector(type);
    vector.cells = constants.computeIfAbsent(cell, this::filled);
    return vector;
  }

  private long[] filled(long cell) {
    long[] cells = groups.memory.longs(groups.size);
    Arrays.fill(cells, cell);
    return cells;
  }
}
