package io.qcc.store.vector;

import io.qcc.store.page.Pager;
import io.qcc.store.schema.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the different rows of some keys from 0, in the order in which they first come. NULL
 * equals NULL here. It is a hash table with linear probing, by the high bits of a {@link KeyHash}.
 *
 * <p>A large table misses the cache at each step of a look-up. So the methods for many rows take
 * each step for all of them in a loop of its own, in which the processor waits for many misses at
 * once.
 */
public final class KeyTable {
  public static final int ABSENT = -1;

  private final TempTableBuilder rows;
  private final Reservation memory;

  /** A hash in the high half, and a number plus one in the low; or 0. At most half are in use. */
  private long[] slots = {};

  private int shift;
  private int longestProbe;

  /** By number. */
  private int[] hashes = {};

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

  /**
   * Returns the most slots that {@link #add} has had to pass, which is small unless hashes collide.
   */
  public int longestProbe() {
    return longestProbe;
  }

  public int hashOf(int number) {
    return hashes[number];
  }

  /** Makes room for so many more keys, which {@link #add} needs. */
  public void reserve(int more) {
    long needed = 2L * (size() + more);
    if (needed <= slots.length) {
      return;
    }
    long[] old = slots;
    slots = memory.longs(Long.highestOneBit(2 * needed - 1));
    shift = Integer.numberOfLeadingZeros(slots.length - 1);
    int used = compact(old, old);
    for (int i = 0; i < used; i++) {
      if ((i + 1) % (1 << 16) == 0) {
        memory.budget.check();
      }
      put(old[i]);
    }
    hashes = memory.resize(hashes, slots.length / 2);
    memory.add(-(long) Long.BYTES * old.length);
  }

  /** Returns the number of a row's key, which it adds if it is new. */
  public int add(int hash, Vector[] keys, int row) {
    int place = placeOf(hash, keys, row);
    if (slots[place] == 0) {
      longestProbe = Math.max(longestProbe, (place - (hash >>> shift)) & (slots.length - 1));
      hashes[size()] = hash;
      rows.appendRow(keys, row);
      slots[place] = (long) hash << Integer.SIZE | size();
    }
    return numberIn(slots[place]);
  }

  /** Does the same for some rows, each with its hash, and makes room for them itself. */
  public void addAll(int[] rowHashes, Vector[] keys, int[] rowNumbers, int count, int[] out) {
    reserve(count);
    guess(rowHashes, keys, rowNumbers, count, out);
    for (int i = 0; i < count; i++) {
      out[i] = out[i] >= 0 ? out[i] : add(rowHashes[i], keys, rowNumbers[i]);
    }
  }

  /** Does the same for some keys of another table with the same hash, which all differ. */
  public void addAll(KeyTable other, int[] theirs, int[] out) {
    int[] rowHashes = new int[theirs.length];
    for (int i = 0; i < theirs.length; i++) {
      rowHashes[i] = other.hashes[theirs[i]];
    }
    reserve(theirs.length);
    guess(rowHashes, other.keys(), theirs, theirs.length, out);
    for (int i = 0; i < theirs.length; i++) {
      out[i] = out[i] >= ABSENT ? out[i] : find(rowHashes[i], other.keys(), theirs[i]);
    }
    // No new key is compared with another, so they can be copied afterwards, a column at a time.
    int[] added = new int[theirs.length];
    int count = 0;
    for (int i = 0; i < theirs.length; i++) {
      if (out[i] == ABSENT) {
        out[i] = size() + count;
        added[count++] = theirs[i];
        hashes[out[i]] = rowHashes[i];
        put((long) rowHashes[i] << Integer.SIZE | (out[i] + 1));
      }
    }
    rows.appendRows(other.keys(), added, count);
  }

  /** Forgets all keys, and keeps its arrays. */
  public void clear() {
    Arrays.fill(slots, 0);
    rows.clear();
  }

  /** Returns the number of a row's key, or {@link #ABSENT}. */
  public int find(int hash, Vector[] keys, int row) {
    return numberIn(slots[placeOf(hash, keys, row)]);
  }

  /** Does the same for the first so many rows. */
  public void findAll(int[] rowHashes, Vector[] keys, int count, int[] out) {
    guess(rowHashes, keys, Pager.ALL_OFFSETS, count, out);
    for (int i = 0; i < count; i++) {
      out[i] = out[i] >= ABSENT ? out[i] : find(rowHashes[i], keys, i);
    }
  }

  /**
   * Returns the numbers in an order that follows from the set of keys alone: by their hashes, and
   * ties by their values. The slots are nearly in that order, so an insertion sort is linear.
   */
  public int[] inHashOrder(IntBinaryOperator byValues) {
    long[] sorted = new long[size() + 1];
    int[] numbers = new int[compact(slots, sorted)];
    for (int next = 1; next < numbers.length; next++) {
      long slot = sorted[next];
      int place = next;
      for (; place > 0 && comesAfter(sorted[place - 1], slot, byValues); place--) {
        sorted[place] = sorted[place - 1];
      }
      sorted[place] = slot;
    }
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = numberIn(sorted[i]);
    }
    return numbers;
  }

  private void put(long slot) {
    int place = hashIn(slot) >>> shift;
    while (slots[place] != 0) {
      place = (place + 1) & (slots.length - 1);
    }
    slots[place] = slot;
  }

  /** Gives each row the first key with its hash if they are equal, and else a negative number. */
  private void guess(int[] rowHashes, Vector[] keys, int[] rowNumbers, int count, int[] out) {
    long[] table = slots;
    for (int i = 0; i < count; i++) {
      out[i] = numberIn(table[rowHashes[i] >>> shift]);
    }
    for (int i = 0; i < count; i++) {
      if (out[i] != ABSENT) {
        int place = rowHashes[i] >>> shift;
        while (table[place] != 0 && hashIn(table[place]) != rowHashes[i]) {
          place = (place + 1) & (table.length - 1);
        }
        out[i] = numberIn(table[place]);
      }
    }
    int[] guessed = new int[count];
    int guesses = 0;
    for (int i = 0; i < count; i++) {
      guessed[guesses] = i;
      guesses += ~out[i] >>> 31;
    }
    for (int key = 0; key < keys.length; key++) {
      Vector own = rows.columns[key];
      if (own.isOfCells()) {
        confirmCells(own.cells, keys[key].cells, rowNumbers, guessed, guesses, out);
      } else {
        confirmObjects(own, keys[key], rowNumbers, guessed, guesses, out);
      }
    }
  }

  /** A guess that is wrong becomes less than {@link #ABSENT}, since a later slot may be right. */
  private static void confirmCells(
      long[] own, long[] cells, int[] rowNumbers, int[] guessed, int count, int[] guesses) {
    for (int i = 0; i < count; i++) {
      int index = guessed[i];
      if (guesses[index] >= 0 && own[guesses[index]] != cells[rowNumbers[index]]) {
        guesses[index] = ABSENT - 1;
      }
    }
  }

  private static void confirmObjects(
      Vector own, Vector key, int[] rowNumbers, int[] guessed, int count, int[] guesses) {
    @Nullable Object[] values = new Object[count];
    int[] lengths = new int[count];
    for (int i = 0; i < count; i++) {
      values[i] = own.value(Math.max(0, guesses[guessed[i]]));
    }
    for (int i = 0; i < count; i++) {
      lengths[i] = values[i] instanceof String text ? text.length() : 0;
    }
    for (int i = 0; i < count; i++) {
      Object value = key.value(rowNumbers[guessed[i]]);
      if ((value instanceof String text && text.length() != lengths[i])
          || !Objects.equals(values[i], value)) {
        guesses[guessed[i]] = ABSENT - 1;
      }
    }
  }

  /**
   * Copies the slots that are in use, in order and with no branch, and returns how many they are.
   */
  private static int compact(long[] from, long[] to) {
    int count = 0;
    for (long slot : from) {
      to[count] = slot;
      count += -(int) slot >>> 31;
    }
    return count;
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
