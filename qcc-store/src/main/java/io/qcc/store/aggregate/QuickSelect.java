package io.qcc.store.aggregate;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.value.Values;
import io.qcc.store.vector.Dictionary;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Finds the value of some rank among cells without sorting them (Hoare, 1961). The pivots are
 * random, so the time is linear for any input, and they do not change the value that is found.
 */
final class QuickSelect {
  private static final int CELLS_PER_CHECK = 1 << 16;

  /** An object may be a long string, so far fewer are compared between two checks. */
  private static final int OBJECTS_PER_CHECK = 1 << 6;

  private final @Nullable Dictionary dictionary;
  private final QueryBudget budget;
  private int compared;

  /** With a dictionary, the cells are its codes. */
  QuickSelect(@Nullable Dictionary dictionary, QueryBudget budget) {
    this.dictionary = dictionary;
    this.budget = budget;
  }

  /**
   * Returns the cell that sorting a range would put at an index. No lesser one is left after it.
   */
  long select(long[] cells, int start, int end, int index) {
    int from = start;
    int to = end;
    while (to - from > 1) {
      long pivot = cells[ThreadLocalRandom.current().nextInt(from, to)];
      int less = moveToFront(cells, from, to, pivot, false);
      if (index < less) {
        to = less;
      } else if (8L * (less - from) > to - from) {
        from = less;
      } else {
        // Few were less, so many may be equal, and those must not be looked at again and again.
        from = moveToFront(cells, less, to, pivot, true);
        if (index < from) {
          break;
        }
      }
    }
    return cells[index];
  }

  /** Returns the end of the cells that are less than the pivot, or also of those equal to it. */
  private int moveToFront(long[] cells, int from, int to, long pivot, boolean orEqual) {
    int end = from;
    for (int start = from; start < to; start += CELLS_PER_CHECK) {
      if (to - start > Long.SIZE) {
        budget.check();
      }
      int stop = Math.min(to, start + CELLS_PER_CHECK);
      // Every cell is swapped, since a branch on the outcome would be mispredicted half the time.
      for (int i = start; i < stop; i++) {
        long cell = cells[i];
        cells[i] = cells[end];
        cells[end] = cell;
        end += orEqual ? 1 - isLess(pivot, cell) : isLess(cell, pivot);
      }
    }
    return end;
  }

  private int isLess(long left, long right) {
    if (dictionary == null) {
      long difference = left - right;
      return (int) ((difference ^ ((left ^ right) & (difference ^ left))) >>> 63);
    } else if (++compared % OBJECTS_PER_CHECK == 0) {
      budget.check();
    }
    return Values.compare(dictionary.get((int) left), dictionary.get((int) right)) >>> 31;
  }
}
