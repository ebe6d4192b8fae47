package io.qcc.store.vector;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** Sorts the rows of some vectors. Ties keep their order. */
public final class RowSorter {
  private final Vector[] keys;
  private final List<Expr.SortKey> order;
  private final QueryBudget budget;

  /** There is a vector for each key. */
  public RowSorter(Vector[] keys, List<Expr.SortKey> order, QueryBudget budget) {
    this.keys = keys;
    this.order = order;
    this.budget = budget;
  }

  /** Returns a sorter by rising values, with NULL last. */
  public static RowSorter rising(Vector[] keys, QueryBudget budget) {
    Expr.SortKey rising = new Expr.SortKey(Expr.Constant.NULL, false, false);
    return new RowSorter(keys, Collections.nCopies(keys.length, rising), budget);
  }

  /** Returns the numbers of the first so many rows, in order. The array is charged for. */
  public int[] sort(int count, Reservation memory) {
    int[] rows = memory.ints(count);
    Arrays.setAll(rows, row -> row);
    mergeSort(rows.clone(), rows, 0, count);
    return rows;
  }

  public int compare(int row, int other) {
    for (int i = 0; i < keys.length; i++) {
      int sign = keys[i].compare(row, keys[i], other, order.get(i));
      if (sign != 0) {
        return sign;
      }
    }
    return 0;
  }

  private void mergeSort(int[] source, int[] target, int from, int to) {
    if (to - from < 2) {
      return;
    }
    int middle = (from + to) >>> 1;
    mergeSort(target, source, from, middle);
    mergeSort(target, source, middle, to);
    for (int i = from, left = from, right = middle; i < to; i++) {
      if (i % 1024 == 1023) {
        budget.check();
      }
      boolean fromLeft =
          right == to || (left < middle && compare(source[left], source[right]) <= 0);
      target[i] = source[fromLeft ? left++ : right++];
    }
  }
}
