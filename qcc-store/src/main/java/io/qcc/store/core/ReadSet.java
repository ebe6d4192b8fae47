package io.qcc.store.core;

import io.qcc.store.table.LiveTable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Some live tables, each with the columns that are read of it. Immutable. */
public final class ReadSet {
  public static final ReadSet EMPTY = new ReadSet(new LiveTable[0], new int[0][]);

  private final LiveTable[] tables;
  private final int[][] columns;

  private ReadSet(LiveTable[] tables, int[][] columns) {
    this.tables = tables;
    this.columns = columns;
  }

  /** Returns the set of all columns of distinct tables. The array must not change afterwards. */
  public static ReadSet ofWholeRows(LiveTable[] tables) {
    int[][] columns = new int[tables.length][];
    for (int i = 0; i < tables.length; i++) {
      columns[i] = tables[i].layout.allColumns;
    }
    return new ReadSet(tables, columns);
  }

  /** Returns a set that has these columns too. The array must not change afterwards. */
  public ReadSet with(LiveTable table, int[] more) {
    int place = placeOf(table);
    int count = Math.max(tables.length, place + 1);
    ReadSet larger = new ReadSet(Arrays.copyOf(tables, count), Arrays.copyOf(columns, count));
    larger.tables[place] = table;
    larger.columns[place] =
        place == tables.length
            ? more
            : IntStream.concat(IntStream.of(columns[place]), IntStream.of(more))
                .distinct()
                .toArray();
    return larger;
  }

  ReadSet union(ReadSet other) {
    ReadSet union = this;
    for (int i = 0; i < other.tables.length; i++) {
      union = union.with(other.tables[i], other.columns[i]);
    }
    return union;
  }

  int tableCount() {
    return tables.length;
  }

  boolean covers(ReadSet other) {
    for (int i = 0; i < other.tables.length; i++) {
      int[] own = columnsOf(other.tables[i]);
      if (own == null || (own != other.columns[i] && !containsAll(own, other.columns[i]))) {
        return false;
      }
    }
    return true;
  }

  int @Nullable [] columnsOf(LiveTable table) {
    int place = placeOf(table);
    return place < tables.length ? columns[place] : null;
  }

  boolean hasTable(int id) {
    for (LiveTable table : tables) {
      if (table.id == id) {
        return true;
      }
    }
    return false;
  }

  /** Returns the number of tables if this one is not among them. */
  private int placeOf(LiveTable table) {
    int place = 0;
    while (place < tables.length && tables[place] != table) {
      place++;
    }
    return place;
  }

  /** Each search goes on from the last, since both lists are usually in one order. */
  private static boolean containsAll(int[] all, int[] some) {
    int at = 0;
    for (int wanted : some) {
      int tries = all.length;
      for (; tries > 0 && all[at] != wanted; tries--) {
        at = at + 1 == all.length ? 0 : at + 1;
      }
      if (tries == 0) {
        return false;
      }
    }
    return true;
  }
}
