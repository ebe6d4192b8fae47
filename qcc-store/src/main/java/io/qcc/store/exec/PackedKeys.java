package io.qcc.store.exec;

import io.qcc.store.kernel.Batch;
import io.qcc.store.schema.Type;
import io.qcc.store.vector.KeyBitmap;
import io.qcc.store.vector.KeyHash;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keys whose cells, taken as the digits of one number, fit into a long beside their own number. A
 * slot of its hash table then has all that a look-up needs, which so misses the cache only once.
 */
final class PackedKeys implements JoinKeys {
  /** It stands for a key that is outside the ranges, and is greater than any that is packed. */
  private static final long OUTSIDE = -1;

  private final Packing packing;

  /** A packed key, and below it the key's number plus one; or 0. */
  private final long[] slots;

  private final int shift;
  private int size;

  /** The range of each key, and the bits that are left for a number. */
  record Packing(List<KeyBitmap> ranges, int numberBits) {
    /** Returns null if the keys of so many rows do not fit. */
    static @Nullable Packing of(@Nullable KeyBitmap[] bitmaps, int rows) {
      int numberBits = Integer.SIZE - Integer.numberOfLeadingZeros(rows);
      int bits = numberBits;
      List<KeyBitmap> ranges = new ArrayList<>();
      for (KeyBitmap range : bitmaps) {
        if (range == null) {
          return null;
        }
        ranges.add(range);
        bits += bitsOf(range);
      }
      return bits < Long.SIZE ? new Packing(ranges, numberBits) : null;
    }

    void pack(Vector[] keys, int start, int count, long[] out) {
      Arrays.fill(out, 0, count, 0);
      for (int key = 0; key < keys.length; key++) {
        long[] cells = keys[key].cells;
        long least = ranges.get(key).least;
        long greatest = ranges.get(key).greatest;
        int bits = bitsOf(ranges.get(key));
        for (int i = 0; i < count; i++) {
          long cell = cells[start + i];
          out[i] =
              cell < least || cell > greatest || out[i] == OUTSIDE
                  ? OUTSIDE
                  : out[i] << bits | (cell - least);
        }
      }
    }

    private static int bitsOf(KeyBitmap range) {
      return Long.SIZE - Long.numberOfLeadingZeros(range.greatest - range.least);
    }
  }

  PackedKeys(Packing packing, Vector[] keys, int[] numbers, Reservation memory) {
    this.packing = packing;
    // At most half of the slots are in use, and with no key at all only the first is.
    this.slots =
        memory.longs(keys.length == 0 ? 2 : 4L * Integer.highestOneBit(numbers.length + 1));
    this.shift = Long.numberOfLeadingZeros(slots.length - 1);
    long[] packed = new long[Math.min(numbers.length, Batch.CAPACITY)];
    int[] found = new int[packed.length];
    for (int from = 0; from < numbers.length; from += packed.length) {
      memory.budget.check();
      int count = Math.min(packed.length, numbers.length - from);
      packing.pack(keys, from, count, packed);
      find(packed, count, found);
      for (int i = 0; i < count; i++) {
        numbers[from + i] = found[i] != NONE || packed[i] == OUTSIDE ? found[i] : add(packed[i]);
      }
    }
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public Finder newFinder() {
    Vector packed = new Vector(Type.INTEGER);
    return (keys, count, out) -> {
      packing.pack(keys, 0, count, packed.room(count));
      find(packed.cells, count, out);
    };
  }

  /** The first loop has no branch, so the processor waits for many misses at once. */
  private void find(long[] packed, int count, int[] out) {
    for (int i = 0; i < count; i++) {
      out[i] = numberIn(slots[homeOf(packed[i])]);
    }
    for (int i = 0; i < count; i++) {
      if (out[i] != NONE) {
        out[i] = numberIn(slots[placeOf(packed[i])]);
      }
    }
  }

  private int add(long key) {
    int place = placeOf(key);
    if (slots[place] == 0) {
      slots[place] = key << packing.numberBits | ++size;
    }
    return numberIn(slots[place]);
  }

  private int placeOf(long key) {
    int place = homeOf(key);
    while (slots[place] != 0 && slots[place] >>> packing.numberBits != key) {
      place = (place + 1) & (slots.length - 1);
    }
    return place;
  }

  private int homeOf(long key) {
    return (int) (KeyHash.ofCell(key) >>> shift);
  }

  private int numberIn(long slot) {
    return (int) (slot & ((1L << packing.numberBits) - 1)) - 1;
  }
}
