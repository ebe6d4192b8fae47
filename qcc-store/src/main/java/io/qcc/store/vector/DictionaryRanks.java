package io.qcc.store.vector;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.value.Bytes;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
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

  /** Long values are read from pages, so the budget is checked after this many. */
  private static final int VALUES_PER_CHECK = 64;

  private final Dictionary dictionary;
  private final QueryBudget budget;

  /** How many symbols all entries start with. */
  private final AtomicInteger shared = new AtomicInteger(MAX_SYMBOLS);

  private final AtomicInteger greatestSymbol = new AtomicInteger(1);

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
    new DictionaryRanks(dictionary, memory.budget).sort(order, workers);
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

  private void sort(PartialOrder order, Workers workers) {
    workers.forBlocks(dictionary.size(), this::survey);
    int bits = RadixSort.bitsOf(greatestSymbol.get());
    int width = order.digitBits() / bits;
    for (int step = 0; order.hasTies(); step++) {
      int from = shared.get() + step * width;
      int to = Math.min(MAX_SYMBOLS, from + width);
      order.refine(
          (codes, count, out) -> {
            for (int i = 0; i < count; i++) {
              out[i] = digitOf(read(codes[i], i), from, to, bits);
            }
          },
          order.digitBits());
      order.settle(
          (one, other) -> Values.compare(dictionary.get(one), dictionary.get(other)),
          to == MAX_SYMBOLS || step == MAX_STEPS);
    }
  }

  private void survey(int from, int to) {
    Object first = read(0, 0);
    int common = Math.min(MAX_SYMBOLS, lengthOf(first));
    int greatest = 0;
    for (int code = from; code < to; code++) {
      Object value = read(code, code);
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
    greatestSymbol.accumulateAndGet(greatest, Math::max);
  }

  /** Returns an entry's value, or for a number the cell of the nearest double. */
  private Object read(int code, int step) {
    if (step % VALUES_PER_CHECK == 0) {
      budget.check();
    }
    Object value = dictionary.get(code);
    return value instanceof BigDecimal number
        ? (Object) Cells.ofDouble(number.doubleValue())
        : value;
  }

  /** A value that has ended gives zeros. A comparison tells it from one that has them. */
  private static long digitOf(Object value, int from, int to, int bits) {
    int length = lengthOf(value);
    long digit = 0;
    for (int i = from; i < to; i++) {
      digit = digit << bits | (i < length ? symbolOf(value, i) : 0);
    }
    return digit;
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
