package io.qcc.store.vector;

import java.util.Arrays;

/**
 * Sorts ranges of words, from the most significant bit at which they differ. A word is a key above
 * a row's number, and is not negative. Words with equal keys must come in rising order, and stay
 * so. Threads may sort ranges that do not overlap.
 */
final class RadixSort {
  /** One thread sorts so many words within its cache, and in about a millisecond. */
  static final int MAX_SMALL = 4 * Workers.BLOCK_ROWS;

  private static final int MAX_INSERTED = 24;
  private static final int MAX_DIGIT_BITS = 11;

  /** A long range has fewer buckets, since each is a stream of writes that miss the cache. */
  private static final int LARGE_DIGIT_BITS = 9;

  private final long[] words;
  private final long[] spare;
  private final int rowBits;

  RadixSort(long[] words, long[] spare, int rowBits) {
    this.words = words;
    this.spare = spare;
    this.rowBits = rowBits;
  }

  /** Sorts at most {@link #MAX_SMALL} words. */
  void sortSmall(int from, int to) {
    if (to - from > MAX_INSERTED) {
      if (isSorted(from, to)) {
        return;
      }
      spread(from, to);
    }
    for (int i = from + 1; i < to; i++) {
      long word = words[i];
      int place = i;
      for (; place > from && words[place - 1] > word; place--) {
        words[place] = words[place - 1];
      }
      words[place] = word;
    }
  }

  /** Sorts any number of words, in short tasks. */
  void sortLarge(int from, int to, Workers workers) {
    long[] differences = new long[Workers.blocksOf(to - from)];
    boolean[] falls = {false};
    workers.forBlocks(
        to - from,
        (start, end) -> {
          differences[start / Workers.BLOCK_ROWS] =
              differences(from + start, from + end, words[from]);
          if (!isSorted(from + Math.max(0, start - 1), from + end)) {
            falls[0] = true;
          }
        });
    if (!falls[0]) {
      return;
    }
    int top = bitsOf(Arrays.stream(differences).reduce(0, (one, other) -> one | other));
    int shift = Math.max(rowBits, top - LARGE_DIGIT_BITS);
    int[] bounds = partition(from, to, shift, 1 << (top - shift), workers);
    if (shift == rowBits) {
      return;
    }
    workers.share(
        bounds.length - 1,
        bucket -> {
          if (bounds[bucket + 1] - bounds[bucket] <= MAX_SMALL) {
            sortSmall(bounds[bucket], bounds[bucket + 1]);
          }
        });
    for (int bucket = 0; bucket + 1 < bounds.length; bucket++) {
      if (bounds[bucket + 1] - bounds[bucket] > MAX_SMALL) {
        sortLarge(bounds[bucket], bounds[bucket + 1], workers);
      }
    }
  }

  /** Returns how many bits an unsigned number needs. */
  static int bitsOf(long number) {
    return Long.SIZE - Long.numberOfLeadingZeros(number);
  }

  /** Brings each word to within {@link #MAX_INSERTED} places of where it belongs. */
  private void spread(int from, int to) {
    int top = bitsOf(differences(from, to, words[from]));
    if (top <= rowBits) {
      return;
    }
    int shift = Math.max(rowBits, top - Math.min(MAX_DIGIT_BITS, bitsOf(to - from)));
    int[] places = count(from, to, shift, 1 << (top - shift));
    for (int bucket = 0, place = from; bucket < places.length; bucket++) {
      int size = places[bucket];
      places[bucket] = place;
      place += size;
    }
    scatter(from, to, shift, places);
    System.arraycopy(spare, from, words, from, to - from);
    for (int bucket = 0, start = from; shift > rowBits && start < to; start = places[bucket++]) {
      if (places[bucket] - start > MAX_INSERTED) {
        spread(start, places[bucket]);
      }
    }
  }

  /** Sorts by one digit, and returns the bounds of the buckets. */
  private int[] partition(int from, int to, int shift, int buckets, Workers workers) {
    int[][] places = new int[Workers.blocksOf(to - from)][];
    workers.forBlocks(
        to - from,
        (start, end) ->
            places[start / Workers.BLOCK_ROWS] = count(from + start, from + end, shift, buckets));
    int[] bounds = new int[buckets + 1];
    int place = from;
    for (int bucket = 0; bucket < buckets; bucket++) {
      bounds[bucket] = place;
      for (int[] ofBlock : places) {
        int size = ofBlock[bucket];
        ofBlock[bucket] = place;
        place += size;
      }
    }
    bounds[buckets] = to;
    workers.forBlocks(
        to - from,
        (start, end) ->
            scatter(from + start, from + end, shift, places[start / Workers.BLOCK_ROWS]));
    workers.forBlocks(
        to - from,
        (start, end) -> System.arraycopy(spare, from + start, words, from + start, end - start));
    return bounds;
  }

  private int[] count(int from, int to, int shift, int buckets) {
    int[] counts = new int[buckets];
    for (int i = from; i < to; i++) {
      counts[(int) (words[i] >>> shift) & (counts.length - 1)]++;
    }
    return counts;
  }

  private void scatter(int from, int to, int shift, int[] places) {
    for (int i = from; i < to; i++) {
      long word = words[i];
      spare[places[(int) (word >>> shift) & (places.length - 1)]++] = word;
    }
  }

  private long differences(int from, int to, long other) {
    long bits = 0;
    for (int i = from; i < to; i++) {
      bits |= words[i] ^ other;
    }
    return bits;
  }

  private boolean isSorted(int from, int to) {
    for (int i = from + 1; i < to; i++) {
      if (words[i - 1] > words[i]) {
        return false;
      }
    }
    return true;
  }
}
