package io.qcc.store.vector;

import io.qcc.store.schema.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntBinaryOperator;

/**
 * Numbers the different rows of some keys from 0, in the order in which they first come. NULL
 * equals NULL here. It is a hash table with linear probing, by the high bits of a {@link KeyHash}.
 */
public final class KeyTable {
  public static final int ABSENT = -1;

  private final TempTableBuilder rows;
  private final Reservation memory;

  /** A hash in the high half, and a number plus one in the low; or 0. At most half are in use. */
  private long[] slots = {};

  private int shift;

  public KeyTable(List<Type> types, int capacity, Reservation memory) {
    this.memory = memory;
    this.rows = new TempTableBuilder(types, capacity, memory);
    reserve(Math.max(1, capacity));
  }

  public int size() {
    return rows.size();
  }

  /** Returns the keys by their numbers. */
  public Vector[] keys() {
    return rows.columns;
  }

  /** Makes room for so many more keys, which {@link #add} needs. */
  public void reserve(int more) {
    long needed = 2L * (size() + more);
    if (needed > slots.length) {
      long[] old = slots;
      slots = memory.longs(Long.highestOneBit(2 * needed - 1));
      shift = Integer.numberOfLeadingZeros(slots.length - 1);
      for (long slot : old) {
        if (slot != 0) {
          int place = hashIn(slot) >>> shift;
          while (slots[place] != 0) {
            place = (place + 1) & (slots.length - 1);
          }
          slots[place] = slot;
        }
      }
      memory.add(-(long) Long.BYTES * old.length);
    }
  }

  /** Returns the number of a row's key, which it adds if it is new. */
  public int add(int hash, Vector[] keys, int row) {
    int place = placeOf(hash, keys, row);
    if (slots[place] == 0) {
      assert 2 * size() < slots.length : "Room is reserved first";
      rows.appendRow(keys, row);
      slots[place] = (long) hash << Integer.SIZE | size();
    }
    return numberIn(slots[place]);
  }

  /** Returns the number of a row's key, or {@link #ABSENT}. */
  public int find(int hash, Vector[] keys, int row) {
    return numberIn(slots[placeOf(hash, keys, row)]);
  }

  /** Returns each key's hash, by its number. */
  public int[] hashes() {
    int[] hashes = new int[size()];
    for (long slot : slots) {
      if (slot != 0) {
        hashes[numberIn(slot)] = hashIn(slot);
      }
    }
    return hashes;
  }

  /**
   * Returns the numbers in an order that follows from the set of keys alone: by their hashes, and
   * ties by their values. The slots are nearly in that order, so an insertion sort is linear.
   */
  public int[] inHashOrder(IntBinaryOperator byValues) {
    long[] sorted = new long[size()];
    int count = 0;
    for (long slot : slots) {
      if (slot != 0) {
        int place = count++;
        for (; place > 0 && comesAfter(sorted[place - 1], slot, byValues); place--) {
          sorted[place] = sorted[place - 1];
        }
        sorted[place] = slot;
      }
    }
    int[] numbers = new int[count];
    Arrays.setAll(numbers, i -> numberIn(sorted[i]));
    return numbers;
  }

  private static boolean comesAfter(long slot, long other, IntBinaryOperator byValues) {
    return hashIn(slot) != hashIn(other)
        ? Long.compareUnsigned(slot, other) > 0
        : byValues.applyAsInt(numberIn(slot), numberIn(other)) > 0;
  }

  /** Returns the slot that has a key, or else the free one where it belongs. */
  private int placeOf(int hash, Vector[] keys, int row) {
    long[] table = slots;
    for (int place = hash >>> shift; ; place = (place + 1) & (table.length - 1)) {
      long slot = table[place];
      if (slot == 0 || (hashIn(slot) == hash && holds(numberIn(slot), keys, row))) {
        return place;
      }
    }
  }

  private boolean holds(int number, Vector[] keys, int row) {
    for (int i = 0; i < keys.length; i++) {
      Vector own = rows.columns[i];
      boolean equal =
          own.isOfCells()
              ? own.cells[number] == keys[i].cells[row]
              : Objects.equals(own.value(number), keys[i].value(row));
      if (!equal) {
        return false;
      }
    }
    return true;
  }

  private static int hashIn(long slot) {
    return (int) (slot >>> Integer.SIZE);
  }

  private static int numberIn(long slot) {
    return (int) slot - 1;
  }
}
