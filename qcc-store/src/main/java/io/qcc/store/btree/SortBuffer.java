package io.qcc.store.btree;

import java.util.Arrays;

/** Keys in memory, side by side in one array, and a merge sort of them. */
final class SortBuffer {
  /** Each key is a word with its row id and its length, and then its own words. */
  private long[] words = new long[64];

  private int wordCount;

  /** Where each key starts. */
  private int[] starts = new int[16];

  private int count;

  int count() {
    return count;
  }

  int wordCount() {
    return wordCount;
  }

  void clear() {
    count = 0;
    wordCount = 0;
  }

  void add(SortKey key) {
    if (wordCount + key.length >= words.length) {
      words = Arrays.copyOf(words, Math.max(words.length * 2, wordCount + key.length + 1));
    }
    if (count == starts.length) {
      starts = Arrays.copyOf(starts, count * 2);
    }
    starts[count++] = wordCount;
    words[wordCount++] = (long) key.rowId << Integer.SIZE | key.length;
    System.arraycopy(key.words, 0, words, wordCount, key.length);
    wordCount += key.length;
  }

  /** Sets {@code key} to the key at an index, and returns it. */
  SortKey read(int index, SortKey key) {
    int start = starts[index];
    key.clear().at((int) (words[start] >> Integer.SIZE));
    for (int i = 1; i <= (int) words[start]; i++) {
      key.addWord(words[start + i]);
    }
    return key;
  }

  void sort() {
    int[] spare = new int[starts.length];
    for (int width = 1; width < count; width *= 2) {
      for (int from = 0; from < count; from += 2 * width) {
        merge(from, Math.min(from + width, count), Math.min(from + 2 * width, count), spare);
      }
      int[] merged = spare;
      spare = starts;
      starts = merged;
    }
  }

  private void merge(int from, int middle, int to, int[] out) {
    int left = from;
    int right = middle;
    int at = from;
    if (middle < to && isBelow(starts[middle], starts[middle - 1])) {
      while (left < middle && right < to) {
        out[at++] = isBelow(starts[right], starts[left]) ? starts[right++] : starts[left++];
      }
    }
    System.arraycopy(starts, left, out, at, middle - left);
    System.arraycopy(starts, right, out, at + middle - left, to - right);
  }

  private boolean isBelow(int one, int other) {
    int common = Math.min((int) words[one], (int) words[other]);
    for (int i = 1; i <= common; i++) {
      if (words[one + i] != words[other + i]) {
        return words[one + i] < words[other + i];
      }
    }
    return words[one] < words[other];
  }
}
