package io.qcc.store.aggregate;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Memo;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.math.BigDecimal;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The values of one input for each group. Two instances that are given the same rows keep them in
 * the same order.
 */
final class ValueLists {
  final Type type;
  final CellLists cells;

  /** What the cells stand for, if the type is held as objects. */
  final @Nullable Dictionary dictionary;

  private final Reservation memory;
  private final Memo memo = new Memo();
  private final Vector codes = new Vector(Type.INTEGER);

  ValueLists(Type type, Reservation memory) {
    this.type = type;
    this.cells = new CellLists(memory);
    this.dictionary = Cells.isObject(type) ? new Dictionary() : null;
    this.memory = memory;
  }

  /** Adds the values of those rows in which a vector, which may be the same, is not NULL. */
  void add(int[] groups, Vector values, Vector present, int count) {
    long[] added = values.cells;
    Dictionary own = dictionary;
    if (own != null) {
      added = codes.room(count);
      memo.map(values, 0, count, added, 0, row -> codeOf(values, row, own));
    }
    for (int i = 0; i < count; i++) {
      if (present.cells[i] != Cells.NULL) {
        cells.add(groups[i], added[i]);
      }
    }
  }

  void merge(ValueLists other, int[] theirs, int[] own, int count) {
    Dictionary from = other.dictionary;
    Dictionary to = dictionary;
    LongUnaryOperator conversion =
        from == null || to == null
            ? LongUnaryOperator.identity()
            : code -> code == Cells.NULL ? code : to.add(from.entry((int) code), memory);
    for (int i = 0; i < count; i++) {
      cells.addAll(own[i], other.cells, theirs[i], conversion);
    }
  }

  /** Returns the values of some groups, one group after another. There are so many in all. */
  Vector concatenate(int[] groups, long total, Reservation scratch) {
    Vector all = new Vector(type);
    all.dictionary = dictionary;
    all.cells = scratch.longs(total);
    int end = 0;
    for (int group : groups) {
      end += (int) cells.size(group);
      cells.copy(group, all.cells, end);
    }
    return all;
  }

  private long codeOf(Vector values, int row, Dictionary own) {
    long cell = values.cells[row];
    if (cell == Cells.NULL) {
      return cell;
    }
    Dictionary from = values.dictionary;
    return own.add(
        from != null ? from.entry((int) cell) : BigDecimal.valueOf(cell, values.scale), memory);
  }
}
