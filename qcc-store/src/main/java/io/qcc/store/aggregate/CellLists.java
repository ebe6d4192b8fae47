package io.qcc.store.aggregate;

import io.qcc.store.vector.Reservation;
import java.util.Arrays;
import java.util.function.LongUnaryOperator;

/**
 * A list of cells for each group, as a chain of blocks that double in size up to a bound. The
 * blocks are cut from slabs that never move, so no step copies all that has been added.
 *
 * <p>A block starts with a header: the address of the block before it, its capacity, and how much
 * of that is used. An address is a slab's index and an offset, and 0 is that of no block.
 */
final class CellLists {
  private static final int SIZE_BITS = 10;
  private static final int MAX_BLOCK = (1 << SIZE_BITS) - 1;
  private static final int OFFSET_BITS = 15;
  private static final int MAX_SLAB = 1 << OFFSET_BITS;

  private final Reservation memory;

  /** The address of each group's last block. */
  private long[] tails = {};

  /** The first slab stays empty, so that no block has the address 0. */
  private long[][] slabs = {{}};

  private int lastSlab;
  private int usedOfSlab;

  /** How many cells have been read since the last check of the time-out. */
  private int unchecked;

  CellLists(Reservation memory) {
    this.memory = memory;
  }

  void grow(int capacity) {
    tails = memory.resize(tails, capacity);
  }

  void add(int group, long cell) {
    long tail = tails[group];
    long header = headerAt(tail);
    if (usedOf(header) == capacityOf(header)) {
      tail = newBlock(tail, Math.min(MAX_BLOCK, 2 * capacityOf(header) + 3));
      tails[group] = tail;
    }
    long[] slab = slabOf(tail);
    slab[offsetOf(tail) + usedOf(++slab[offsetOf(tail)])] = cell;
  }

  long size(int group) {
    long size = 0;
    for (long block = tails[group]; block != 0; block = before(block)) {
      size += usedOf(headerAt(block));
      spend(0);
    }
    return size;
  }

  /** Copies a group's cells in the order in which they were added, so that they end at an index. */
  void copy(int group, long[] out, int end) {
    int at = end;
    for (long block = tails[group]; block != 0; block = before(block)) {
      int used = usedOf(headerAt(block));
      spend(used);
      at -= used;
      System.arraycopy(slabOf(block), offsetOf(block) + 1, out, at, used);
    }
  }

  /** Adds a list of another instance, with each cell converted. Its blocks come last to first. */
  void addAll(int group, CellLists other, int theirs, LongUnaryOperator conversion) {
    for (long block = other.tails[theirs]; block != 0; block = other.before(block)) {
      long[] slab = other.slabOf(block);
      int used = usedOf(other.headerAt(block));
      spend(used);
      for (int i = 1; i <= used; i++) {
        add(group, conversion.applyAsLong(slab[offsetOf(block) + i]));
      }
    }
  }

  private void spend(int cells) {
    unchecked += 1 + cells;
    if (unchecked > MAX_BLOCK) {
      unchecked = 0;
      memory.budget.check();
    }
  }

  private long newBlock(long before, int capacity) {
    if (usedOfSlab + 1 + capacity > slabs[lastSlab].length) {
      int length = Math.min(MAX_SLAB, 2 * (slabs[lastSlab].length + capacity));
      slabs = lastSlab + 1 < slabs.length ? slabs : Arrays.copyOf(slabs, 2 * slabs.length);
      slabs[++lastSlab] = memory.longs(length);
      usedOfSlab = 0;
    }
    long address = (long) lastSlab << OFFSET_BITS | usedOfSlab;
    slabs[lastSlab][usedOfSlab] = (before << SIZE_BITS | capacity) << SIZE_BITS;
    usedOfSlab += 1 + capacity;
    return address;
  }

  private long headerAt(long block) {
    return block == 0 ? 0 : slabOf(block)[offsetOf(block)];
  }

  private long before(long block) {
    return headerAt(block) >>> (2 * SIZE_BITS);
  }

  private long[] slabOf(long block) {
    return slabs[(int) (block >>> OFFSET_BITS)];
  }

  private static int offsetOf(long block) {
    return (int) block & (MAX_SLAB - 1);
  }

  private static int capacityOf(long header) {
    return (int) (header >>> SIZE_BITS) & MAX_BLOCK;
  }

  private static int usedOf(long header) {
    return (int) header & MAX_BLOCK;
  }
}
