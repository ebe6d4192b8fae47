package io.qcc.store.table;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A set of row ids that is cheap to copy, since each fork of a table needs its own. Copies share
 * its chunks, and clone one when they first change it. Not thread-safe.
 */
final class FreeRowIds {
  /** A chunk's bitmap takes 32 KB at most, and the largest table has under 2,000 chunks. */
  private static final int SHIFT = 18;

  private @Nullable RoaringBitmap[] chunks = {};

  /** The chunks that no other copy has. */
  private final BitSet own = new BitSet();

  /** All chunks before this one are empty. */
  private int lowest;

  private int size;

  FreeRowIds copy() {
    FreeRowIds copy = new FreeRowIds();
    copy.chunks = chunks.clone();
    copy.lowest = lowest;
    copy.size = size;
    own.clear();
    return copy;
  }

  int size() {
    return size;
  }

  void add(int rowId) {
    size += toWrite(rowId >>> SHIFT).checkedAdd(rowId) ? 1 : 0;
  }

  /** Adds the row ids from one and below another, none of which it has. */
  void add(int from, int to) {
    int start = from;
    while (start < to) {
      int end = Math.min(to, ((start >>> SHIFT) + 1) << SHIFT);
      toWrite(start >>> SHIFT).add((long) start, end);
      size += end - start;
      start = end;
    }
  }

  /** Returns whether it had the row id. */
  boolean remove(int rowId) {
    boolean had = toWrite(rowId >>> SHIFT).checkedRemove(rowId);
    size -= had ? 1 : 0;
    return had;
  }

  /** Removes and returns the lowest row id of a set that is not empty. */
  int removeFirst() {
    while (isEmpty(chunks[lowest])) {
      lowest++;
    }
    int rowId = Objects.requireNonNull(chunks[lowest]).first();
    remove(rowId);
    return rowId;
  }

  private RoaringBitmap toWrite(int index) {
    if (index >= chunks.length) {
      chunks = Arrays.copyOf(chunks, index + 1);
    }
    RoaringBitmap chunk = chunks[index];
    if (chunk == null || !own.get(index)) {
      chunk = chunk == null ? new RoaringBitmap() : chunk.clone();
      chunks[index] = chunk;
      own.set(index);
    }
    lowest = Math.min(lowest, index);
    return chunk;
  }

  private static boolean isEmpty(@Nullable RoaringBitmap chunk) {
    return chunk == null || chunk.isEmpty();
  }
}
