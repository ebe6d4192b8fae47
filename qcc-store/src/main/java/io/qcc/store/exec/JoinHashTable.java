package io.qcc.store.exec;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.KeyBitmap;
import io.qcc.store.vector.KeyHash;
import io.qcc.store.vector.KeyTable;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows of a join's build side by their keys. Immutable once it is built.
 *
 * <p>Each different key has a number. One key whose cells lie close together is numbered by its
 * rank in a bitmap, which is small enough for the cache and needs no hash. Other keys go by a
 * {@link KeyTable}.
 */
final class JoinHashTable {
  static final int NONE = KeyTable.ABSENT;

  /** For each key that is a cell, its cells; and else null. */
  final @Nullable KeyBitmap[] bitmaps;

  /** The rows by the numbers of their keys, and otherwise in order. */
  final int[] rows;

  /** Where the rows of each number start, and then the end; or null if no key is repeated. */
  final int @Nullable [] starts;

  /** Null if the keys go by their ranks. */
  private final @Nullable KeyTable table;

  private final KeyHash hash = new KeyHash(-1);

  /** For each word of the bitmap, the bits that are set before it. */
  private int[] ranks = {};

  JoinHashTable(Vector[] keys, int size, Reservation memory) {
    bitmaps = new KeyBitmap[keys.length];
    for (int i = 0; i < keys.length; i++) {
      bitmaps[i] = keys[i].isOfCells() ? new KeyBitmap(keys[i].cells, size, memory) : null;
    }
    KeyBitmap only = keys.length == 1 ? bitmaps[0] : null;
    Reservation scratch = new Reservation(memory.budget);
    int[] numbers = scratch.ints(size);
    int count;
    if (only != null && only.isExact) {
      table = null;
      count = rankAll(only, keys[0].cells, numbers, memory);
    } else {
      table =
          new KeyTable(
              Stream.of(keys).map(key -> key.type).toList(),
              Math.min(size, Batch.CAPACITY),
              memory);
      count = addAll(table, keys, numbers, memory.budget);
    }
    int[] ends = memory.ints(count + 1L);
    rows = memory.ints(size);
    starts = arrange(numbers, ends, memory.budget) == count ? null : ends;
    scratch.release();
  }

  /** Puts the number of each row's key into an array, or {@link #NONE} if no row has it. */
  void find(Vector[] keys, int count, int[] out) {
    if (table == null) {
      findRanks(Objects.requireNonNull(bitmaps[0]), keys[0].cells, 0, count, out);
      return;
    }
    hash.ofAll(keys, 0, count, out);
    for (int i = 0; i < count; i++) {
      out[i] = table.find(out[i], keys, i);
    }
  }

  static boolean hasNull(Vector[] keys, int row) {
    for (Vector key : keys) {
      if (key.cells[row] == Cells.NULL) {
        return true;
      }
    }
    return false;
  }

  private int rankAll(KeyBitmap bitmap, long[] cells, int[] numbers, Reservation memory) {
    ranks = memory.ints(bitmap.words.length);
    int count = 0;
    for (int word = 0; word < ranks.length; word++) {
      ranks[word] = count;
      count += Long.bitCount(bitmap.words[word]);
    }
    for (int from = 0; from < numbers.length; from += Batch.CAPACITY) {
      memory.budget.check();
      findRanks(bitmap, cells, from, Math.min(numbers.length, from + Batch.CAPACITY), numbers);
    }
    return count;
  }

  private void findRanks(KeyBitmap bitmap, long[] cells, int from, int to, int[] out) {
    long[] words = bitmap.words;
    int[] before = ranks;
    for (int i = from; i < to; i++) {
      long cell = cells[i];
      if (cell < bitmap.least || cell > bitmap.greatest) {
        out[i] = NONE;
      } else {
        int bit = (int) (cell - bitmap.least);
        long upToBit = words[bit >>> 6] << ~bit;
        int rank = before[bit >>> 6] + Long.bitCount(upToBit);
        out[i] = (rank & (int) (upToBit >> 63)) - 1; // This is NONE unless the bit is set.
      }
    }
  }

  /** A key with a NULL equals nothing, so it is left out. */
  private int addAll(KeyTable into, Vector[] keys, int[] numbers, QueryBudget budget) {
    int[] hashes = new int[Math.min(numbers.length, Batch.CAPACITY)];
    for (int from = 0; from < numbers.length; from += Batch.CAPACITY) {
      budget.check();
      int count = Math.min(Batch.CAPACITY, numbers.length - from);
      into.reserve(count);
      hash.ofAll(keys, from, count, hashes);
      for (int i = 0; i < count; i++) {
        numbers[from + i] = hasNull(keys, from + i) ? NONE : into.add(hashes[i], keys, from + i);
      }
    }
    return into.size();
  }

  /**
   * Sorts the rows by counting, which leaves their starts in the array. Returns how many there are.
   */
  private int arrange(int[] numbers, int[] places, QueryBudget budget) {
    for (int row = 0; row < numbers.length; row++) {
      if (row % Batch.CAPACITY == 0) {
        budget.check();
      }
      if (numbers[row] != NONE) {
        places[numbers[row]]++;
      }
    }
    for (int number = 1; number < places.length; number++) {
      places[number] += places[number - 1];
    }
    for (int row = numbers.length - 1; row >= 0; row--) {
      if (row % Batch.CAPACITY == 0) {
        budget.check();
      }
      if (numbers[row] != NONE) {
        rows[--places[numbers[row]]] = row;
      }
    }
    return places[places.length - 1];
  }
}
