package io.qcc.store;

import java.util.Arrays;

/** The private copies of a transaction's rows, by their slots in {@link Rows}. Reused. */
final class Copies {
  private static final int ABSENT = -1;
  private static final int INSERTED = -2;

  boolean inUse;

  /** Where each row is stored, or ABSENT or INSERTED. */
  private int[] positions = {};

  private long[] values = {};
  private int width;
  private boolean[] changed = {};
  private int[] changedSlots = {};
  private int changedCount;

  /** Copies the stored rows. Call inside a guard. */
  void load(Rows rows) {
    int size = rows.size();
    width = rows.width;
    if (positions.length < size || values.length < size * width) {
      positions = new int[size * 2];
      changed = new boolean[size * 2];
      changedSlots = new int[size * 2];
      values = new long[Math.multiplyExact(size * 2, width)];
    }
    Arrays.fill(changed, 0, size, false);
    changedCount = 0;
    for (int slot = 0; slot < size; slot++) {
      Table table = rows.tables[slot];
      int position = table.index.positionOf(rows.keys[slot]);
      positions[slot] = position;
      for (int column = 0; position >= 0 && column < table.columns.length; column++) {
        values[slot * width + column] = table.columns[column].read(position);
      }
    }
  }

  /** Whether the copies equal the stored rows. Call inside a guard. */
  boolean matchStored(Rows rows) {
    for (int slot = 0; slot < rows.size(); slot++) {
      Table table = rows.tables[slot];
      int position = positions[slot];
      if (position != table.index.positionOf(rows.keys[slot])) {
        return false;
      }
      for (int column = 0; position >= 0 && column < table.columns.length; column++) {
        if (get(slot, column) != table.columns[column].read(position)) {
          return false;
        }
      }
    }
    return true;
  }

  /** Stores the changed copies. Call inside the commit gate. */
  void apply(Rows rows) {
    for (int i = 0; i < changedCount; i++) {
      int slot = changedSlots[i];
      Table table = rows.tables[slot];
      int position = positions[slot] == INSERTED ? table.addRow(rows.keys[slot]) : positions[slot];
      for (int column = 0; column < table.columns.length; column++) {
        table.columns[column].write(position, values[slot * width + column]);
      }
    }
  }

  boolean exists(int slot) {
    return positions[slot] != ABSENT;
  }

  long get(int slot, int column) {
    return values[slot * width + column];
  }

  void set(int slot, int column, long value) {
    values[slot * width + column] = value;
    markChanged(slot);
  }

  void insert(int slot) {
    positions[slot] = INSERTED;
    Arrays.fill(values, slot * width, (slot + 1) * width, 0);
    markChanged(slot);
  }

  private void markChanged(int slot) {
    if (!changed[slot]) {
      changed[slot] = true;
      changedSlots[changedCount++] = slot;
    }
  }
}
