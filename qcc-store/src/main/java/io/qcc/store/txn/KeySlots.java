package io.qcc.store.txn;

import io.qcc.api.Keys;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The scheduler's keys of a {@link Declaration}, and what each stands for. Reusable, and not
 * thread-safe.
 *
 * <p>Each key has a <i>slot</i>, which is its index among them. It stands for a row, or else is a
 * <i>marker</i>, which stands for a table or a prefix. A row's key is kept as its code and, unless
 * that is the whole key, a {@link RowKey}. So integer keys allocate nothing.
 */
final class KeySlots {
  /** Stands in the place of a row's key for a marker. */
  static final RowKey MARKER = new RowKey();

  /** How a key is held in the scheduler. */
  enum Mode {
    READ,
    WRITE,
    ACCUMULATE
  }

  final Keys keys = Keys.create();

  // These are by slot.
  private int[] tableNumbers = new int[8];
  private long[] codes = new long[8];

  // These repeat what the keys know, since a body asks at each access and should inline little.
  private boolean[] writes = new boolean[8];
  private int size;

  private @Nullable RowKey[] rowKeys = new RowKey[8];

  /** The highest of the scheduler's keys. One above it is known to be new, without a search. */
  private long highestId = Long.MIN_VALUE;

  private long[] batchIds = {};

  private boolean mayAccumulate;

  /** Adds a row or a marker. Returns false if the scheduler takes no more keys. */
  boolean tryPut(int number, long keyBase, long code, @Nullable RowKey rest, Mode mode) {
    int slot = size();
    // Two rows may have the same id. The later one then declares that id, as every transaction
    // does for it, and also the next free id, which gives it a slot of its own.
    for (long id = keyBase + code; ; id++) {
      if (slot == Keys.MAX_SIZE && keys.positionOf(id) < 0) {
        return false;
      } else if (add(id, mode).size() > slot) {
        break;
      }
      int taken = keys.positionOf(id);
      writes[taken] = keys.isWriteAt(taken);
      if (isAt(taken, number, code, rest)) {
        return true;
      }
    }
    if (slot == codes.length) {
      tableNumbers = Arrays.copyOf(tableNumbers, slot * 2);
      rowKeys = Arrays.copyOf(rowKeys, slot * 2);
      writes = Arrays.copyOf(writes, slot * 2);
      codes = Arrays.copyOf(codes, slot * 2);
    }
    size = slot + 1;
    writes[slot] = mode == Mode.WRITE;
    tableNumbers[slot] = number;
    codes[slot] = code;
    highestId = Math.max(highestId, keys.idAt(slot));
    setRowKey(slot, rest);
    mayAccumulate |= mode == Mode.ACCUMULATE && isRow(slot);
    return true;
  }

  /**
   * Copies the first rows of an array of integer keys, with no search. It adds none and returns
   * false unless the arrays have room, and each row's id is above all ids before it.
   */
  boolean tryPutRising(int number, long keyBase, long[] rows, boolean[] written, int count) {
    int slot = size();
    if (count == 0 || count > Math.min(codes.length, Keys.MAX_SIZE) - slot) {
      return false;
    }
    if (batchIds.length < count) {
      batchIds = new long[codes.length];
    }
    long last = highestId;
    for (int i = 0; i < count; i++) {
      long id = keyBase + rows[i];
      if (id <= last || rows[i] == Cells.NULL) {
        return false;
      }
      batchIds[i] = id;
      last = id;
    }
    keys.addAll(batchIds, written, count);
    highestId = last;
    size = slot + count;
    System.arraycopy(written, 0, writes, slot, count);
    System.arraycopy(rows, 0, codes, slot, count);
    Arrays.fill(tableNumbers, slot, slot + count, number);
    for (int i = slot; i < slot + count; i++) {
      setRowKey(i, null);
    }
    return true;
  }

  void clear() {
    keys.clear();
    size = 0;
    highestId = Long.MIN_VALUE;
    mayAccumulate = false;
  }

  /** Returns false if it is certain that no row is only accumulated. */
  boolean mayAccumulate() {
    return mayAccumulate;
  }

  int size() {
    return size;
  }

  boolean isWrite(int slot) {
    return writes[slot];
  }

  int tableNumberOf(int slot) {
    return tableNumbers[slot];
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isRow(int slot) {
    return rowKeys[slot] != MARKER;
  }

  Mode modeOf(int slot) {
    return keys.isWriteAt(slot)
        ? Mode.WRITE
        : keys.isAccumulateAt(slot) ? Mode.ACCUMULATE : Mode.READ;
  }

  /** Returns the codes of the rows' keys, by slot. The caller only reads them. */
  long[] codes() {
    return codes;
  }

  /** Returns null if the code is the row's whole key. */
  @Nullable RowKey restOf(int slot) {
    return rowKeys[slot];
  }

  RowKey keyOf(int slot) {
    RowKey rest = rowKeys[slot];
    return rest != null ? rest : new RowKey(codes[slot]);
  }

  void copyTableNumbersTo(int[] target) {
    System.arraycopy(tableNumbers, 0, target, 0, size());
  }

  /** Whether a slot is that of the given row. */
  boolean isAt(int slot, int number, long code, @Nullable RowKey rest) {
    return codes[slot] == code
        && tableNumbers[slot] == number
        && Objects.equals(rowKeys[slot], rest);
  }

  /** Returns the slot of a row, or -1. It probes as {@link #tryPut} does. */
  int slotOf(int number, long keyBase, long code, @Nullable RowKey rest) {
    for (long id = keyBase + code; ; id++) {
      int slot = keys.positionOf(id);
      if (slot < 0 || isAt(slot, number, code, rest)) {
        return slot;
      }
    }
  }

  private Keys add(long id, Mode mode) {
    return mode == Mode.ACCUMULATE ? keys.accumulate(id) : keys.add(id, mode == Mode.WRITE);
  }

  /** A reused array is in the old generation, where each store pays the collector's barrier. */
  @SuppressWarnings("ReferenceEquality")
  private void setRowKey(int slot, @Nullable RowKey rest) {
    if (rowKeys[slot] != rest) {
      rowKeys[slot] = rest;
    }
  }
}
