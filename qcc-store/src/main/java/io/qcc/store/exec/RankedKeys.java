package io.qcc.store.exec;

import io.qcc.store.kernel.Batch;
import io.qcc.store.vector.KeyBitmap;
import io.qcc.store.vector.Reservation;

/**
 * One key whose cells lie close together. Each is numbered by its rank in their bitmap, which is
 * small enough for the cache and needs no hash.
 */
final class RankedKeys implements JoinKeys {
  private final KeyBitmap bitmap;

  /** For each word of the bitmap, the bits that are set before it; and then all. */
  private final int[] ranks;

  RankedKeys(KeyBitmap bitmap, long[] cells, int[] numbers, Reservation memory) {
    this.bitmap = bitmap;
    this.ranks = memory.ints(bitmap.words.length + 1L);
    for (int word = 0; word < bitmap.words.length; word++) {
      ranks[word + 1] = ranks[word] + Long.bitCount(bitmap.words[word]);
    }
    for (int from = 0; from < numbers.length; from += Batch.CAPACITY) {
      memory.budget.check();
      find(cells, from, Math.min(numbers.length, from + Batch.CAPACITY), numbers);
    }
  }

  @Override
  public int size() {
    return ranks[ranks.length - 1];
  }

  @Override
  public Finder newFinder() {
    return (keys, count, out) -> find(keys[0].cells, 0, count, out);
  }

  private void find(long[] cells, int from, int to, int[] out) {
    long[] words = bitmap.words;
    long least = bitmap.least;
    long greatest = bitmap.greatest;
    for (int i = from; i < to; i++) {
      long cell = cells[i];
      if (cell < least || cell > greatest) {
        out[i] = NONE;
      } else {
        int bit = (int) (cell - least);
        long upToBit = words[bit >>> 6] << ~bit;
        int rank = ranks[bit >>> 6] + Long.bitCount(upToBit);
        out[i] = (rank & (int) (upToBit >> 63)) - 1; // This is NONE unless the bit is set.
      }
    }
  }
}
