package io.qcc.store.kernel;

import io.qcc.store.value.Cells;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Vector;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/** Finds the rows of a batch whose inputs have the same codes. Confined to one thread. */
final class Repeats {
  /** Remembering results seldom pays for a dictionary that is larger. */
  private static final int MAX_ENTRIES = 8192;

  private @Nullable Dictionary last;

  /** A number for each row's combination of codes. */
  private int[] combinations = {};

  /** The first row that has each combination. */
  private int[] firstRows = {};

  /** Whether a vector's codes are likely to repeat, in this batch or from the one before. */
  boolean repeat(Vector input, int count) {
    Dictionary dictionary = input.dictionary;
    boolean lasts = dictionary != null && dictionary == last && dictionary.size() <= MAX_ENTRIES;
    last = dictionary;
    return lasts || (dictionary != null && 2 * dictionary.size() <= count);
  }

  /** Numbers the rows for {@link #map}, or returns false if too many combinations are possible. */
  boolean combine(Vector[] inputs, int count) {
    long possible = 1;
    for (Vector input : inputs) {
      possible *= input.dictionary == null ? Integer.MAX_VALUE : input.dictionary.size() + 1L;
      if (possible > count) {
        return false;
      }
    }
    if (combinations.length < count) {
      combinations = new int[count];
      firstRows = new int[count];
    }
    Arrays.fill(combinations, 0, count, 0);
    Arrays.fill(firstRows, 0, (int) possible, -1);
    for (Vector input : inputs) {
      int radix = Objects.requireNonNull(input.dictionary).size() + 1;
      long[] codes = input.cells;
      for (int i = 0; i < count; i++) {
        combinations[i] =
            radix * combinations[i] + (codes[i] == Cells.NULL ? 0 : 1 + (int) codes[i]);
      }
    }
    return true;
  }

  /** Gives each row the result of the first that is like it. The function takes a row. */
  void map(int count, long[] out, IntToLongFunction function) {
    for (int i = 0; i < count; i++) {
      int first = firstRows[combinations[i]];
      if (first < 0) {
        firstRows[combinations[i]] = i;
      }
      out[i] = first < 0 ? function.applyAsLong(i) : out[first];
    }
  }
}
