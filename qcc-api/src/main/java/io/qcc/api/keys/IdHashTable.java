package io.qcc.api.keys;

import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * An open-addressed hash table from a key's id to its index in an array of ids. The caller keeps
 * that array, and passes it in.
 */
final class IdHashTable {
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;
  private static final long SEED = ThreadLocalRandom.current().nextLong();

  /**
   * Each slot holds an index plus {@link #base}. A slot that holds less than the base is free, so
   * raising the base frees them all.
   */
  private final int[] slots;

  private final int shift;
  private int base = 1;

  /** Makes an empty table for up to {@code capacity} ids. */
  IdHashTable(int capacity) {
    // A collision costs a mispredicted branch, so small tables are kept nearly empty.
    slots = new int[Integer.highestOneBit(capacity - 1) * (capacity <= 128 ? 16 : 4)];
    shift = Long.numberOfLeadingZeros(slots.length - 1);
  }

  /** Returns the slot that holds the id, or the free one where it belongs. */
  int slotOf(long id, long[] ids) {
    int slot = (int) ((id * GOLDEN_RATIO) >>> shift);
    return slots[slot] < base ? slot : probe(slot, id, ids);
  }

  /** Returns the index that a slot holds, or a negative number if the slot is free. */
  int indexIn(int slot) {
    return slots[slot] - base;
  }

  void put(int slot, int index) {
    slots[slot] = base + index;
  }

  /**
   * Frees every slot of a table that holds {@code size} ids. It takes constant time, except on the
   * rare call at which the base must start over.
   */
  void clear(int size) {
    base += size;
    if (base > Integer.MAX_VALUE / 2) {
      Arrays.fill(slots, 0);
      base = 1;
    }
  }

  /**
   * Probes by double hashing. The step depends on the id and on a random seed, so that no fixed
   * choice of keys makes the probes long.
   */
  private int probe(int home, long id, long[] ids) {
    int step = (int) Bits.mix(id + SEED) | 1;
    int slot = home;
    while (slots[slot] >= base && ids[slots[slot] - base] != id) {
      slot = (slot + step) & (slots.length - 1);
    }
    return slot;
  }
}
