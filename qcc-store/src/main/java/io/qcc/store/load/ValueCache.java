package io.qcc.store.load;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A direct-mapped cache of the values of short fields of one column. Columns of text often repeat a
 * few values, and a hit saves both making the value and storing another copy of it. Where values do
 * not repeat, the cache stands aside for a while. Not thread-safe.
 */
final class ValueCache {
  private static final int MAX_CHARS = 32;
  private static final int MAX_SLOT_BITS = 12;
  private static final int MIN_SLOT_BITS = 6;

  /** The cache rests once its misses outnumber its hits by this many. */
  private static final int PATIENCE = 4096;

  private static final int REST_FIELDS = 64 * PATIENCE;

  private final ColumnConverter converter;
  private final int slotBits;
  private final char[] @Nullable [] fields;
  private final @Nullable Object[] values;
  private int debt;
  private int resting;

  /** Makes one of the caches of a file with so many columns, which share a bounded memory. */
  ValueCache(ColumnConverter converter, int width) {
    this.converter = converter;
    int widthBits = Integer.SIZE - Integer.numberOfLeadingZeros(width / 32);
    this.slotBits = Math.max(MIN_SLOT_BITS, MAX_SLOT_BITS - widthBits);
    this.fields = new char[1 << slotBits][];
    this.values = new Object[1 << slotBits];
  }

  @Nullable Object valueOf(char[] chars, int from, int to) {
    if (to - from > MAX_CHARS || resting > 0) {
      resting = Math.max(0, resting - 1);
      return converter.object(new String(chars, from, to - from));
    }
    int slot = (hash(chars, from, to) * 0x9e3779b9) >>> (Integer.SIZE - slotBits);
    char[] known = fields[slot];
    if (known != null && Arrays.equals(known, 0, known.length, chars, from, to)) {
      debt = Math.max(0, debt - 1);
      return values[slot];
    } else if (++debt == PATIENCE) {
      debt = 0;
      resting = REST_FIELDS;
    }
    values[slot] = converter.object(new String(chars, from, to - from));
    fields[slot] = Arrays.copyOfRange(chars, from, to);
    return values[slot];
  }

  /**
   * Looks at a few places only, with no loop to mispredict. A collision costs no more than a miss.
   */
  private static int hash(char[] chars, int from, int to) {
    if (from == to) {
      return 0;
    }
    int hash = 31 * (to - from) + chars[from];
    hash = 31 * hash + chars[(from + to) >>> 1];
    hash = 31 * hash + chars[Math.max(from, to - 3)];
    hash = 31 * hash + chars[Math.max(from, to - 2)];
    return 31 * hash + chars[to - 1];
  }
}
