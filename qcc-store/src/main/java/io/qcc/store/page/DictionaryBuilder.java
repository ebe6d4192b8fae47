package io.qcc.store.page;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Numbers the distinct values of one page as they first appear, with no object for each. */
final class DictionaryBuilder {
  private static final int SLOT_BITS = Page.SHIFT + 2;
  private static final int MAX_PROBES = 16;

  /** A table with linear probing. A slot holds a value's code plus 1, or 0 if it is free. */
  private final short[] slots = new short[1 << SLOT_BITS];

  private final Object[] values = new Object[Page.CELLS];

  /** The values that found no slot. A HashMap stays fast even if all their hashes are equal. */
  private final Map<Object, Integer> crowded = new HashMap<>();

  private int size;

  int codeOf(Object value) {
    int hash = value.hashCode();
    int first = (hash * 0x9e3779b9) >>> (Integer.SIZE - SLOT_BITS);
    for (int probe = 0; probe < MAX_PROBES; probe++) {
      int slot = (first + probe) & (slots.length - 1);
      int code = slots[slot] - 1;
      if (code < 0) {
        slots[slot] = (short) (size + 1);
        return add(value);
      } else if (values[code].hashCode() == hash && values[code].equals(value)) {
        return code;
      }
    }
    return crowded.computeIfAbsent(value, this::add);
  }

  Object[] toArray() {
    return Arrays.copyOf(values, size);
  }

  private int add(Object value) {
    values[size] = value;
    return size++;
  }
}
