package io.qcc.store.vector;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Sorts the rows of some vectors. Ties keep their order.
 *
 * <p>Each key becomes a code of a few bits, and a row's codes are read as one string of bits. A
 * radix sort takes as many of those as fit in a word beside the row's number, which is often all.
 * Only the rows that then tie are sorted by the next bits.
 */
public final class RowSorter {
  /** A larger dictionary is sorted only once the keys before it are known to leave ties. */
  private static final int MAX_EAGER_ENTRIES = 4096;

  private final Vector[] keys;
  private final List<Expr.SortKey> order;
  private final QueryBudget budget;
  private final Workers workers;

  /** Some bits of a key's codes, which have so many more below them. */
  private record Field(KeyCodes codes, int width, int below, boolean leading) {}

  /** There is a vector for each key. */
  public RowSorter(Vector[] keys, List<Expr.SortKey> order, QueryBudget budget) {
    this(keys, order, budget, Workers.alone(budget));
  }

  private RowSorter(Vector[] keys, List<Expr.SortKey> order, QueryBudget budget, Workers workers) {
    this.keys = keys;
    this.order = order;
    this.budget = budget;
    this.workers = workers;
  }

  /** Returns a sorter by rising values, with NULL last. */
  public static RowSorter rising(Vector[] keys, QueryBudget budget) {
    Expr.SortKey rising = new Expr.SortKey(Expr.Constant.NULL, false, false);
    return new RowSorter(keys, Collections.nCopies(keys.length, rising), budget);
  }

  /** Returns a sorter that shares its work. */
  public RowSorter on(Workers others) {
    return new RowSorter(keys, order, budget, others);
  }

  /** Returns the numbers of the first so many rows, in order. The array is charged for. */
  public int[] sort(int count, Reservation memory) {
    int[] rows = sortInGroups(count, 0, memory).rows;
    memory.add(-count);
    return rows;
  }

  /** Sorts the first so many rows, which form groups by so many leading keys. It is charged for. */
  public Ordering sortInGroups(int count, int leadingKeys, Reservation memory) {
    if (keys.length == 0 || count < 2) {
      return Ordering.unsorted(count, workers, memory);
    }
    memory.add(count);
    int[] rows = memory.ints(count);
    Reservation scratch = new Reservation(budget);
    PartialOrder partial = new PartialOrder(count, workers, scratch);
    List<Field> digit = new ArrayList<>();
    int room = partial.digitBits();
    for (int key = 0; key < keys.length && partial.hasTies(); key++) {
      KeyCodes codes = new KeyCodes(keys[key], count, order.get(key), workers, scratch);
      for (int left = codes.bits; left > 0 && partial.hasTies(); ) {
        int width = Math.min(left, room);
        left -= width;
        room -= width;
        digit.add(new Field(codes, width, left, key < leadingKeys));
        if (room == 0 || (left == 0 && isCostly(key + 1))) {
          refine(partial, digit);
          room = partial.digitBits();
        }
      }
    }
    refine(partial, digit);
    workers.forBlocks(
        count,
        (from, to) -> {
          for (int place = from; place < to; place++) {
            rows[place] = partial.rowAt(place);
          }
        });
    scratch.release();
    return new Ordering(rows, partial.marks(), false);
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

  private boolean isCostly(int key) {
    Dictionary dictionary = key < keys.length ? keys[key].dictionary : null;
    return dictionary != null && dictionary.size() > MAX_EAGER_ENTRIES;
  }

  /** Sorts by the fields of a digit, and forgets them. */
  private static void refine(PartialOrder partial, List<Field> digit) {
    if (digit.isEmpty()) {
      return;
    }
    partial.refine(
        (rows, count, out) -> {
          Arrays.fill(out, 0, count, 0);
          digit.forEach(field -> field.codes.append(rows, count, field.width, field.below, out));
        },
        digit.stream().filter(field -> !field.leading).mapToInt(Field::width).sum());
    digit.clear();
  }
}
