package io.qcc.store.exec;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.KeyBitmap;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import org.jspecify.annotations.Nullable;

/** The rows of a join's build side, by the numbers of their keys. Immutable once it is built. */
final class JoinHashTable {
  /** For each key that is a cell, its cells; and else null. */
  final @Nullable KeyBitmap[] bitmaps;

  final JoinKeys index;

  /** The rows by their numbers, and otherwise in order; or null if each row is its own number. */
  final int @Nullable [] rows;

  /** Where the rows of each number start, and then the end; or null if no key is repeated. */
  final int @Nullable [] starts;

  JoinHashTable(Vector[] keys, int size, Reservation memory) {
    bitmaps = new KeyBitmap[keys.length];
    for (int i = 0; i < keys.length; i++) {
      bitmaps[i] = keys[i].isOfCells() ? new KeyBitmap(keys[i].cells, size, memory) : null;
    }
    Reservation scratch = new Reservation(memory.budget);
    int[] numbers = scratch.ints(size);
    index = JoinKeys.of(keys, bitmaps, numbers, memory);
    if (countUp(numbers)) {
      rows = null;
      starts = null;
    } else {
      int[] places = memory.ints(index.size() + 1L);
      rows = memory.ints(size);
      arrange(numbers, places, rows, memory.budget);
      starts = places[index.size()] == index.size() ? null : places;
    }
    scratch.release();
  }

  static boolean hasNull(Vector[] keys, int row) {
    for (Vector key : keys) {
      if (key.cells[row] == Cells.NULL) {
        return true;
      }
    }
    return false;
  }

  private static boolean countUp(int[] numbers) {
    int row = 0;
    while (row < numbers.length && numbers[row] == row) {
      row++;
    }
    return row == numbers.length;
  }

  /** Sorts the rows by counting, which leaves the start of each number among the places. */
  private static void arrange(int[] numbers, int[] places, int[] rows, QueryBudget budget) {
    for (int row = 0; row < numbers.length; row++) {
      if (row % Batch.CAPACITY == 0) {
        budget.check();
      }
      if (numbers[row] != JoinKeys.NONE) {
        places[numbers[row]]++;
      }
    }
    for (int number = 1; number < places.length; number++) {
      places[number] += places[number - 1];
    }
    for (int row = numbers.length - 1; row >= 0; row--) {
      if (row % Batch.CAPACITY == 0) {
        budget.check();
      }
      if (numbers[row] != JoinKeys.NONE) {
        rows[--places[numbers[row]]] = row;
      }
    }
  }
}
