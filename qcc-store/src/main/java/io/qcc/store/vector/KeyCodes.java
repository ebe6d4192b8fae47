package io.qcc.store.vector;

import io.qcc.store.expr.Expr;
import io.qcc.store.value.Cells;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A sort key's values as unsigned numbers that rise in its order, and are as short as can be. */
final class KeyCodes {
  /** How many bits a code has. */
  final int bits;

  private final long[] cells;
  private final int @Nullable [] ranks;
  private final long sign;
  private final long base;
  private final long nullCode;

  KeyCodes(Vector key, int count, Expr.SortKey order, Workers workers, Reservation memory) {
    Dictionary dictionary = key.dictionary;
    long[] values = key.cells;
    this.cells = values;
    this.ranks = dictionary == null ? null : DictionaryRanks.of(dictionary, workers, memory);
    AtomicLong least = new AtomicLong(dictionary == null ? Long.MAX_VALUE : 0);
    AtomicLong greatest = new AtomicLong(dictionary == null ? Cells.NULL : dictionary.size());
    if (dictionary == null) {
      workers.forBlocks(count, (from, to) -> widen(values, from, to, least, greatest));
    }
    // The codes leave room for NULL at one end, whether or not there is any.
    long range = greatest.get() < least.get() ? 0 : greatest.get() - least.get() + 1;
    this.bits = RadixSort.bitsOf(range);
    this.sign = order.descending() ? -1 : 1;
    this.base = (order.descending() ? greatest.get() : -least.get()) + (order.nullsFirst() ? 1 : 0);
    this.nullCode = order.nullsFirst() ? 0 : range;
  }

  /** Shifts some bits of each row's code, which has so many more below them, into its digit. */
  void append(int[] rows, int count, int width, int below, long[] digits) {
    long mask = (1L << width) - 1;
    int[] byCode = ranks;
    for (int i = 0; i < count; i++) {
      long cell = cells[rows[i]];
      long code =
          cell == Cells.NULL
              ? nullCode
              : base + sign * (byCode == null ? cell : byCode[(int) cell]);
      digits[i] = digits[i] << width | (code >>> below & mask);
    }
  }

  private static void widen(long[] cells, int from, int to, AtomicLong least, AtomicLong greatest) {
    long low = Long.MAX_VALUE;
    long high = Cells.NULL;
    for (int i = from; i < to; i++) {
      low = Math.min(low, cells[i] - 1); // NULL wraps around, and so is never the least.
      high = Math.max(high, cells[i]);
    }
    if (high != Cells.NULL) {
      least.accumulateAndGet(low + 1, Math::min);
      greatest.accumulateAndGet(high, Math::max);
    }
  }
}
