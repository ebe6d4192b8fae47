package io.qcc.store.vector;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.value.Bytes;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Sorts a dictionary's entries, so that numbers can stand for them.
 *
 * <p>Each value is read as a series of <i>symbols</i>, such as a string's characters. A value whose
 * symbols come earlier is the lesser. The entries are sorted by a few symbols at a time, and
 * compared whole only where that leaves few together, or fails to tell them apart.
 */
public final class DictionaryRanks {
  private static final int MAX_SYMBOLS = 256;
  private static final int MAX_STEPS = 16;
  private static final int CACHED_DIGITS = 4;

  /** Comparing costs more than a step, since each of its reads waits for the one before. */
  private static final int STEPS_PER_COMPARISON = 6;

  /** Long values are read from pages, so the budget is checked after this many. */
  private static final int VALUES_PER_CHECK = 64;

  private final Dictionary dictionary;
  private final QueryBudget budget;

  /** How many symbols all entries start with. */
  private final AtomicInteger shared = new AtomicInteger(MAX_SYMBOLS);

  private final AtomicInteger greatestSymbol = new AtomicInteger(1);
  private final AtomicInteger longest = new AtomicInteger();

  private DictionaryRanks(Dictionary dictionary, QueryBudget budget) {
    this.dictionary = dictionary;
    this.budget = budget;
  }

  /** Returns for each code how many different values are less than its own. It is charged for. */
  public static int[] of(Dictionary dictionary, Workers workers, Reservation memory) {
    int size = dictionary.size();
    int[] ranks = memory.ints(size);
    Reservation scratch = new Reservation(memory.budget);
    PartialOrder order = new PartialOrder(size, workers, scratch);
    new DictionaryRanks(dictionary, memory.budget).sort(order, workers, scratch);
    byte[] marks = order.marks();
    for (int place = 1, rank = 0; place < size; place++) {
      if (place % Workers.BLOCK_ROWS == 0) {
        memory.budget.check();
      }
      rank += marks[place] >= PartialOrder.AFTER ? 1 : 0;
      ranks[order.rowAt(place)] = rank;
    }
    scratch.release();
    return ranks;
  }

  private void sort(PartialOrder order, Workers workers, Reservation memory) {
    workers.forBlocks(dictionary.size(), this::survey);
    int bits = RadixSort.bitsOf(greatestSymbol.get());
    int width = order.digitBits() / bits;
    long[][] prefixes = readPrefixes(width, bits, workers, memory);
    for (int step = 1; order.hasTies(); step++) {
      int from = shared.get() + (step - 1) * width;
      int to = Math.min(MAX_SYMBOLS, from + width);
      long[] known = step <= prefixes.length ? prefixes[step - 1] : null;
      order.refine(
          known == null
              ? (codes, count, out) -> readDigits(codes, count, from, to, bits, out)
              : (codes, count, out) -> gather(known, codes, count, out),
          order.digitBits());
      boolean ended = to >= longest.get();
      if (ended && !(dictionary.get(0) instanceof BigDecimal)) {
        return; // All symbols have been read, so the entries that tie are equal.
      }
      boolean isLast = ended || to == MAX_SYMBOLS || step == MAX_STEPS;
      if (isLast || step % STEPS_PER_COMPARISON == 0) {
        order.settle(
            (one, other) -> Values.compare(dictionary.get(one), dictionary.get(other)), isLast);
      }
    }
  }

  /** Reads the first few digits of all entries, in the order in which they lie in the heap. */
  private long[][] readPrefixes(int width, int bits, Workers workers, Reservation memory) {
    int first = shared.get();
    int symbols = Math.min(MAX_SYMBOLS, longest.get()) - first;
    long[][] prefixes = new long[Math.max(0, Math.min(CACHED_DIGITS, symbols / width))][];
    Arrays.setAll(prefixes, digit -> memory.longs(dictionary.size()));
    workers.forBlocks(
        prefixes.length == 0 ? 0 : dictionary.size(),
        (start, end) -> {
          for (int code = start; code < end; code++) {
            heed(code);
            Object value = read(code);
            for (int digit = 0, from = first; digit < prefixes.length; digit++, from += width) {
              int to = Math.min(from + width, lengthOf(value));
              prefixes[digit][code] = digitOf(value, from, to, width, bits);
            }
          }
        });
    return prefixes;
  }

  private static void gather(long[] digits, int[] codes, int count, long[] out) {
    for (int i = 0; i < count; i++) {
      out[i] = digits[codes[i]];
    }
  }

  private void heed(int code) {
    if (code % VALUES_PER_CHECK == 0) {
      budget.check();
    }
  }

  /** The values lie all over the heap. Short loops that fetch them let the misses overlap. */
  private void readDigits(int[] codes, int count, int from, int to, int bits, long[] out) {
    Object[] values = new Object[Math.min(count, VALUES_PER_CHECK)];
    int[] lengths = new int[values.length];
    for (int start = 0; start < count; start += values.length) {
      budget.check();
      int size = Math.min(values.length, count - start);
      for (int i = 0; i < size; i++) {
        values[i] = dictionary.entry(codes[start + i]);
      }
      for (int i = 0; i < size; i++) {
        values[i] = values[i] instanceof String ? values[i] : read(codes[start + i]);
      }
      for (int i = 0; i < size; i++) {
        lengths[i] = lengthOf(values[i]);
      }
      for (int i = 0; i < size; i++) {
        out[start + i] = digitOf(values[i], from, Math.min(to, lengths[i]), to - from, bits);
      }
    }
  }

  private void survey(int from, int to) {
    Object first = read(0);
    int common = Math.min(MAX_SYMBOLS, lengthOf(first));
    int greatest = 0;
    int most = 0;
    for (int code = from; code < to; code++) {
      heed(code);
      Object value = read(code);
      most = Math.max(most, lengthOf(value));
      int length = Math.min(MAX_SYMBOLS, lengthOf(value));
      int same = 0;
      while (same < Math.min(common, length) && symbolOf(value, same) == symbolOf(first, same)) {
        same++;
      }
      common = same;
      for (int i = 0; i < length; i++) {
        greatest = Math.max(greatest, symbolOf(value, i));
      }
    }
    shared.accumulateAndGet(common, Math::min);
    greatestSymbol.accumulateAndGet(greatest + 1, Math::max);
    longest.accumulateAndGet(most, Math::max);
  }

  /** Returns an entry's value, or for a number the cell of the nearest double. */
  private Object read(int code) {
    Object value = dictionary.get(code);
    return value instanceof BigDecimal number
        ? (Object) Cells.ofDouble(number.doubleValue())
        : value;
  }

  /** Packs some symbols, each plus one, and then zeros up to a width where the value has ended. */
  private static long digitOf(Object value, int from, int to, int width, int bits) {
    long digit = 0;
    for (int i = from; i < to; i++) {
      digit = digit << bits | (symbolOf(value, i) + 1);
    }
    return digit << (bits * (width - Math.max(0, to - from)));
  }

  private static int lengthOf(Object value) {
    if (value instanceof String text) {
      return text.length();
    } else if (value instanceof Bytes bytes) {
      return bytes.length();
    }
    return value instanceof UUID ? 2 * Long.BYTES : Long.BYTES;
  }

  private static int symbolOf(Object value, int index) {
    if (value instanceof String text) {
      // Surrogates stand for the code points above those of all other characters.
      char unit = text.charAt(index);
      return Character.isSurrogate(unit) ? unit + Character.MAX_VALUE : unit;
    } else if (value instanceof Bytes bytes) {
      return bytes.byteAt(index) & 0xff;
    } else if (value instanceof UUID id) {
      return byteOf(
          index < Long.BYTES ? id.getMostSignificantBits() : id.getLeastSignificantBits(),
          index % Long.BYTES);
    }
    return byteOf((Long) value ^ Long.MIN_VALUE, index);
  }

  private static int byteOf(long word, int index) {
    return (int) (word >>> (Byte.SIZE * (Long.BYTES - 1 - index))) & 0xff;
  }
}
