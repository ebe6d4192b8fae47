package io.qcc.store.table;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Tells which columns of a table's successive layouts are the same. A column's name and number may
 * change in a migration, but its <i>id</i> stays, and no later column gets it. Ids are not stored,
 * since they serve only the objects that a program holds while the store is open. Immutable.
 */
public final class ColumnIds {
  /** Stands for the number of a column that a layout does not have. */
  public static final int ABSENT = -1;

  /** Shared by all the layouts of one table, and by no others. */
  private final Object lineage;

  private final int[] idsByNumber;
  private final int[] numbersById;

  private ColumnIds(Object lineage, int[] idsByNumber, int idCount) {
    this.lineage = lineage;
    this.idsByNumber = idsByNumber;
    this.numbersById = new int[idCount];
    Arrays.fill(numbersById, ABSENT);
    for (int number = 0; number < idsByNumber.length; number++) {
      numbersById[idsByNumber[number]] = number;
    }
  }

  static ColumnIds ofNewTable(int columns) {
    return new ColumnIds(new Object(), IntStream.range(0, columns).toArray(), columns);
  }

  /** Returns the ids of the next layout, whose columns have these numbers here, or are new. */
  ColumnIds next(int[] origins) {
    int[] ids = new int[origins.length];
    int idCount = numbersById.length;
    for (int number = 0; number < ids.length; number++) {
      ids[number] = origins[number] == ABSENT ? idCount++ : idsByNumber[origins[number]];
    }
    return new ColumnIds(lineage, ids, idCount);
  }

  public boolean isOfSameTable(ColumnIds other) {
    return lineage == other.lineage;
  }

  public int idOf(int number) {
    return idsByNumber[number];
  }

  /** Returns a column's number, or {@link #ABSENT} if it was dropped before or added after. */
  public int numberOf(int id) {
    return isAddedLater(id) ? ABSENT : numbersById[id];
  }

  public boolean isAddedLater(int id) {
    return id >= numbersById.length;
  }
}
