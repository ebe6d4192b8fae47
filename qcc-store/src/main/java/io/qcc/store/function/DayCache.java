package io.qcc.store.function;

import java.time.LocalDate;
import java.util.function.ToLongFunction;

/** A direct-mapped cache of a function of a day, whose results fit in an int. Not thread-safe. */
final class DayCache {
  /** It starts small, since most queries have few rows, and ends with room for eleven years. */
  private static final int FIRST_SLOTS = 16;

  private static final int MAX_SLOTS = 4096;

  private final ToLongFunction<LocalDate> function;

  /** Each holds a day in its high half, and that day's result in its low half. */
  private long[] slots = emptySlots(FIRST_SLOTS);

  private int misses;

  DayCache(ToLongFunction<LocalDate> function) {
    this.function = function;
  }

  /** Takes a day since the epoch that fits in an int. */
  long get(long day) {
    long slot = slots[(int) day & (slots.length - 1)];
    return slot >> Integer.SIZE == day ? (int) slot : load(day);
  }

  private int load(long day) {
    int result = Math.toIntExact(function.applyAsLong(LocalDate.ofEpochDay(day)));
    if (slots.length < MAX_SLOTS && ++misses > slots.length) {
      slots = emptySlots(16 * slots.length);
    }
    slots[(int) day & (slots.length - 1)] = day << Integer.SIZE | Integer.toUnsignedLong(result);
    return result;
  }

  /** Each slot holds a day that belongs to another. */
  private static long[] emptySlots(int count) {
    long[] empty = new long[count];
    empty[0] = 1L << Integer.SIZE;
    return empty;
  }
}
