package io.qcc.store.vector;

import io.qcc.store.expr.Expr;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The values of one column in some rows, each as a {@code long}. Its user knows how many there are.
 *
 * <p>A value of a type that is held as a cell is that cell. An object is its code in a dictionary.
 * A NUMERIC may also be <i>compact</i>: there is then no dictionary, and the cells are those of a
 * decimal with the vector's scale. So sums need no objects. NULL is {@link Cells#NULL} in all
 * forms.
 */
public final class Vector {
  private static final long[] NO_CELLS = {};

  public final Type type;
  public long[] cells = NO_CELLS;
  public @Nullable Dictionary dictionary;

  /** The digits after the point, for exact numbers with no dictionary. */
  public int scale;

  public Vector(Type type) {
    this.type = type;
    this.scale = type.scale();
    this.dictionary = Cells.isObject(type) && !type.equals(Type.NUMERIC) ? new Dictionary() : null;
  }

  /** Returns a vector of some values. */
  public static Vector of(
      Type type, int count, IntFunction<? extends @Nullable Object> values, Reservation memory) {
    VectorBuilder builder = new VectorBuilder(type, count, memory);
    for (int i = 0; i < count; i++) {
      if ((i + 1) % Page.CELLS == 0) {
        memory.budget.check();
      }
      builder.add(values.apply(i));
    }
    return builder.vector;
  }

  /** Returns its cells, with room for so many. What they held may be lost. */
  public long[] room(int count) {
    if (cells.length < count) {
      cells = new long[Math.max(count, Math.min(Page.CELLS, 4 * cells.length))];
    }
    return cells;
  }

  public @Nullable Object value(int row) {
    long cell = cells[row];
    if (cell == Cells.NULL) {
      return null;
    } else if (dictionary != null) {
      return dictionary.get((int) cell);
    }
    return type.kind() == Type.Kind.NUMERIC
        ? BigDecimal.valueOf(cell, scale)
        : Cells.toValue(type, cell);
  }

  /** Makes it hold some rows of another vector of its type. */
  public void gather(Vector from, int[] rows, int count) {
    long[] source = from.cells;
    long[] target = room(count);
    for (int i = 0; i < count; i++) {
      target[i] = source[rows[i]];
    }
    dictionary = from.dictionary;
    scale = from.scale;
  }

  /** Makes it hold a run of the rows of another vector of its type. */
  public void slice(Vector from, int start, int count) {
    System.arraycopy(from.cells, start, room(count), 0, count);
    dictionary = from.dictionary;
    scale = from.scale;
  }

  public void fill(long cell, int count) {
    Arrays.fill(room(count), 0, count, cell);
  }

  /** Whether equal values always have equal cells, in any vector of its type. */
  public boolean isOfCells() {
    return dictionary == null && type.kind() != Type.Kind.NUMERIC;
  }

  /** Whether its cells and another's can be compared as they are. */
  public boolean sortsByCellsWith(Vector other) {
    return dictionary == null && other.dictionary == null && scale == other.scale;
  }

  /** Compares one of its rows with a row of another vector, in the direction of a key. */
  public int compare(int row, Vector other, int otherRow, Expr.SortKey key) {
    long one = cells[row];
    long two = other.cells[otherRow];
    if (one == Cells.NULL || two == Cells.NULL) {
      int nullsLast = Boolean.compare(one == Cells.NULL, two == Cells.NULL);
      return key.nullsFirst() ? -nullsLast : nullsLast;
    }
    int sign =
        sortsByCellsWith(other)
            ? Long.compare(one, two)
            : Values.compare(value(row), other.value(otherRow));
    return key.descending() ? -sign : sign;
  }
}
