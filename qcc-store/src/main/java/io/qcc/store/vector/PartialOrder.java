package io.qcc.store.vector;

import io.qcc.store.page.Page;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntBinaryOperator;

/**
 * Rows on their way to being sorted. They lie in <i>runs</i> of rows that nothing has told apart
 * yet, and each step sorts those runs into shorter ones. Within a run, the rows' numbers rise.
 *
 * <p>One thread calls it. In each of its phases a task writes only to its own block, or to the runs
 * that start there, and reads nothing that another task of that phase writes.
 */
final class PartialOrder {
  /** The marks say how a row stands to the one before it. This one continues a run. */
  static final byte TIED = 0;

  /** The rows are known to be equal, so no step need look at them again. */
  static final byte EQUAL = 1;

  static final byte AFTER = 2;

  /** The row comes after the one before it by the leading keys alone. */
  static final byte NEW_GROUP = 3;

  private static final int MAX_ALWAYS_COMPARED = 8;

  /** Long strings make a comparison slow, so the budget is checked after this many. */
  private static final int COMPARISONS_PER_CHECK = 64;

  private final int size;
  private final int rowBits;
  private final Workers workers;
  private final Reservation memory;
  private final long[] words;
  private final long[] spare;
  private byte[] marks;
  private volatile boolean hasTies;

  /** Gives the next bits of some rows' keys. */
  interface Digit {
    void read(int[] rows, int count, long[] out);
  }

  PartialOrder(int size, Workers workers, Reservation memory) {
    this.size = size;
    this.rowBits = RadixSort.bitsOf(size);
    this.workers = workers;
    this.memory = memory;
    this.words = memory.longs(size);
    this.spare = memory.longs(size);
    memory.add(size);
    this.marks = allTied(size);
    hasTies = size > 1;
    workers.forBlocks(
        size,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            words[i] = i;
          }
        });
  }

  /** Returns the marks of one run. */
  static byte[] allTied(int size) {
    byte[] marks = new byte[size + 1];
    marks[0] = NEW_GROUP;
    marks[size] = NEW_GROUP;
    return marks;
  }

  /** Returns the most bits that a digit may have. */
  int digitBits() {
    return Long.SIZE - 1 - rowBits;
  }

  boolean hasTies() {
    return hasTies;
  }

  int rowAt(int place) {
    return (int) words[place] & ((1 << rowBits) - 1);
  }

  /** Returns a mark for each place, and one for the end. */
  byte[] marks() {
    return marks;
  }

  /** Sorts each run by a digit. All but so many of its lowest bits are those of leading keys. */
  void refine(Digit digit, int trailingBits) {
    workers.forBlocks(size, (from, to) -> load(digit, from, to));
    RadixSort radix = new RadixSort(words, spare, rowBits);
    Queue<int[]> large = new ConcurrentLinkedQueue<>();
    forRuns(
        (from, to) -> {
          if (to - from <= RadixSort.MAX_SMALL) {
            radix.sortSmall(from, to);
          } else {
            large.add(new int[] {from, to});
          }
        });
    large.forEach(run -> radix.sortLarge(run[0], run[1], workers));
    hasTies = false;
    workers.forBlocks(size, (from, to) -> mark(from, to, rowBits + trailingBits));
  }

  /** Ends runs by comparing their rows: all of them, or only those that are short or all equal. */
  void settle(IntBinaryOperator order, boolean all) {
    memory.add(size);
    byte[] settled = marks.clone();
    hasTies = false;
    forRuns(
        (from, to) -> {
          if (areEqual(order, from, to)) {
            Arrays.fill(settled, from + 1, to, EQUAL);
          } else if (all || to - from <= MAX_ALWAYS_COMPARED) {
            mergeSort(order, from, to);
            for (int i = from + 1; i < to; i++) {
              settled[i] = compare(order, i - 1, i) == 0 ? EQUAL : AFTER;
            }
          } else {
            hasTies = true;
          }
        });
    marks = settled;
    memory.add(-size);
  }

  private void load(Digit digit, int from, int to) {
    int[] places = new int[Math.min(Page.CELLS, to - from)];
    int[] rows = new int[places.length];
    long[] digits = new long[places.length];
    byte[] known = marks;
    for (int place = from; place < to; ) {
      int count = 0;
      for (int end = Math.min(to, place + places.length); place < end; place++) {
        places[count] = place;
        rows[count] = rowAt(place);
        count += known[place] * known[place + 1] == TIED ? 1 : 0;
      }
      digit.read(rows, count, digits);
      for (int i = 0; i < count; i++) {
        words[places[i]] = digits[i] << rowBits | rows[i];
      }
    }
  }

  private void mark(int from, int to, int groupShift) {
    byte[] known = marks;
    boolean tied = false;
    for (int i = from; i < to; i++) {
      if (known[i] == TIED) {
        long difference = words[i - 1] ^ words[i];
        // A number other than zero has a negation with the sign bit. This avoids two branches.
        long differs = -(difference >>> rowBits) >>> 63;
        known[i] = (byte) (AFTER * differs + (-(difference >>> groupShift) >>> 63));
        tied |= differs == 0;
      }
    }
    if (tied) {
      hasTies = true;
    }
  }

  /** Shares out the runs of more than one row. */
  private void forRuns(Workers.Block action) {
    byte[] known = marks;
    workers.forBlocks(
        size,
        (from, to) -> {
          int start = from;
          while (start < to && known[start] == TIED) {
            start++;
          }
          for (int end = start + 1; start < to; start = end++) {
            while (known[end] == TIED) {
              if (++end % RadixSort.MAX_SMALL == 0) {
                memory.budget.check();
              }
            }
            if (end - start > 1) {
              action.run(start, end);
            }
          }
        });
  }

  private boolean areEqual(IntBinaryOperator order, int from, int to) {
    for (int i = from + 1; i < to; i++) {
      if (compare(order, from, i) != 0) {
        return false;
      }
    }
    return true;
  }

  private void mergeSort(IntBinaryOperator order, int from, int to) {
    if (to - from < 2) {
      return;
    }
    int middle = (from + to) >>> 1;
    mergeSort(order, from, middle);
    mergeSort(order, middle, to);
    for (int i = from, left = from, right = middle; i < to; i++) {
      heed(i);
      boolean fromLeft =
          right == to || (left < middle && order.applyAsInt(rowAt(left), rowAt(right)) <= 0);
      spare[i] = words[fromLeft ? left++ : right++];
    }
    System.arraycopy(spare, from, words, from, to - from);
  }

  private int compare(IntBinaryOperator order, int place, int later) {
    heed(later);
    return order.applyAsInt(rowAt(place), rowAt(later));
  }

  private void heed(int step) {
    if (step % COMPARISONS_PER_CHECK == 0) {
      memory.budget.check();
    }
  }
}
