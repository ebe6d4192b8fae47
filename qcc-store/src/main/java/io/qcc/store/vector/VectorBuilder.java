package io.qcc.store.vector;

import io.qcc.store.page.Page;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** A vector that rows are appended to. It keeps nothing of the vectors that they come from. */
public final class VectorBuilder {
  /** It stays the same object, though its arrays are replaced. */
  public final Vector vector;

  private final Reservation memory;
  private @Nullable Memo ownCodes;
  private int size;

  public VectorBuilder(Type type, int capacity, Reservation memory) {
    this.vector = new Vector(type);
    this.memory = memory;
    vector.cells = memory.longs(capacity);
  }

  public void append(Vector from, int start, int count) {
    makeRoom(count);
    Dictionary theirs = from.dictionary;
    if (takesCellsOf(from)) {
      System.arraycopy(from.cells, start, vector.cells, size, count);
    } else if (theirs == null) {
      for (int i = 0; i < count; i++) {
        vector.cells[size + i] = codeOf(from, start + i);
      }
    } else {
      ownCodes = ownCodes != null ? ownCodes : new Memo();
      ownCodes.map(from, start, count, vector.cells, size, row -> codeOf(from, row));
    }
    size += count;
  }

  public void appendRow(Vector from, int row) {
    makeRoom(1);
    long cell = takesCellsOf(from) ? from.cells[row] : codeOf(from, row);
    vector.cells[size++] = cell;
  }

  public void appendRows(Vector from, int[] rows, int count) {
    makeRoom(count);
    long[] cells = vector.cells;
    if (takesCellsOf(from)) {
      for (int i = 0; i < count; i++) {
        cells[size + i] = from.cells[rows[i]];
      }
    } else {
      for (int i = 0; i < count; i++) {
        cells[size + i] = codeOf(from, rows[i]);
      }
    }
    size += count;
  }

  void clear() {
    if (vector.dictionary != null) {
      memory.add(-vector.dictionary.bytes());
      vector.dictionary = new Dictionary();
    }
    ownCodes = null;
    size = 0;
  }

  public void add(@Nullable Object value) {
    makeRoom(1);
    long cell =
        value != null && Cells.isObject(vector.type)
            ? dictionary().add(value, memory)
            : Cells.toCell(vector.type, value);
    vector.cells[size++] = cell;
  }

  private boolean takesCellsOf(Vector from) {
    if (size == 0) {
      vector.scale = from.scale;
    }
    return vector.sortsByCellsWith(from);
  }

  private long codeOf(Vector from, int row) {
    Dictionary own = dictionary();
    long cell = from.cells[row];
    if (cell == Cells.NULL) {
      return cell;
    }
    Dictionary theirs = from.dictionary;
    return theirs != null
        ? own.copy(theirs, (int) cell, memory)
        : own.add(BigDecimal.valueOf(cell, from.scale), memory);
  }

  /** A compact NUMERIC gets a dictionary once it meets a value in another form. */
  private Dictionary dictionary() {
    Dictionary own = vector.dictionary;
    if (own == null) {
      own = new Dictionary();
      for (int row = 0; row < size; row++) {
        if ((row + 1) % Page.CELLS == 0) {
          memory.budget.check();
        }
        Object value = vector.value(row);
        vector.cells[row] = value == null ? Cells.NULL : own.add(value, memory);
      }
      vector.dictionary = own;
    }
    return own;
  }

  private void makeRoom(int count) {
    if (size + count > vector.cells.length) {
      vector.cells = memory.resize(vector.cells, Math.max(size + count, 2L * size));
    }
  }
}
