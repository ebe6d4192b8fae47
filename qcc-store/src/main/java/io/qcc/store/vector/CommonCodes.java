package io.qcc.store.vector;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;

/**
 * Gives the few values of a column one code each across pages, whose own dictionaries all differ.
 * Confined to one thread.
 */
final class CommonCodes {
  /** A page with more entries would cost too much to translate. */
  private static final int MAX_ENTRIES = 64;

  /** Past this, the column is not one of few values after all. */
  private static final int MAX_CODES = 128;

  private final Dictionary common = new Dictionary();
  private final Vector translated;
  private final long[] codes = new long[MAX_ENTRIES];

  CommonCodes(Type type) {
    translated = new Vector(type);
    translated.dictionary = common;
  }

  /** Returns the same values, with the common dictionary if that is worth while. */
  Vector of(Vector values, int count, Reservation memory) {
    Dictionary own = values.dictionary;
    if (own == null || own.size() > Math.min(MAX_ENTRIES, count / 8) || common.size() > MAX_CODES) {
      return values;
    }
    boolean same = true;
    for (int code = 0; code < own.size(); code++) {
      codes[code] = common.copy(own, code, memory);
      same &= codes[code] == code;
    }
    long[] from = values.cells;
    long[] to = translated.room(count);
    if (same) {
      System.arraycopy(from, 0, to, 0, count);
    } else {
      for (int i = 0; i < count; i++) {
        to[i] = from[i] == Cells.NULL ? Cells.NULL : codes[(int) from[i]];
      }
    }
    return translated;
  }
}
