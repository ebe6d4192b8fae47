package io.qcc.api.keys;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A set of key ids, each with the bits of its {@link Mode}, in the order in which they were added.
 *
 * <p>It has three ways to find an id. A small set is scanned. A larger one whose ids came in rising
 * order is searched by bisection. Only the other sets pay for a hash table. Finding an id changes
 * nothing, so that threads can share a set.
 */
final class IdSet {
  private static final int MAX_SCANNED = 8;

  private long[] ids = new long[4];
  private byte[] modes = new byte[4];
  private int size;

  /**
   * Any id above this can be appended without a search. It is the last id while the ids have come
   * in rising order, and {@code Long.MAX_VALUE} from then on.
   */
  private long ceiling = Long.MIN_VALUE;

  /**
   * The hash table, which is kept when the set is cleared. It holds every id if {@link #hashed} is
   * set, and otherwise none.
   */
  private @Nullable IdHashTable table;

  private boolean hashed;

  int size() {
    return size;
  }

  long get(int index) {
    return ids[Objects.checkIndex(index, size)];
  }

  int modeBits(int index) {
    return modes[Objects.checkIndex(index, size)];
  }

  static int modeBits(boolean written) {
    // This form compiles to arithmetic, where a branch would often be mispredicted.
    return Mode.OBSERVES + Mode.CHANGES * (written ? 1 : 0);
  }

  long[] firstIds(int count) {
    return Arrays.copyOf(ids, count);
  }

  byte[] firstModes(int count) {
    return Arrays.copyOf(modes, count);
  }

  /**
   * Adds an id and returns its index. If the id is present already, it returns the complement
   * ({@code ~}) of its index, and joins the two modes.
   */
  int add(long id, int modeBits) {
    int index = findOrAppend(id);
    if (index < 0) {
      modes[~index] |= (byte) modeBits;
    } else {
      modes[index] = (byte) modeBits;
    }
    return index;
  }

  private int findOrAppend(long id) {
    if (id > ceiling && size < ids.length) {
      ceiling = id;
      return append(id);
    }
    IdHashTable present = table;
    if (hashed && present != null && size < ids.length) {
      int slot = present.slotOf(id, ids);
      if (present.indexIn(slot) >= 0) {
        return ~present.indexIn(slot);
      }
      present.put(slot, size);
      return append(id);
    }
    int index = indexOf(id);
    return index >= 0 ? ~index : addAbsent(id);
  }

  /**
   * Appends all the ids in one copy, if they fit and continue the rising order. Returns whether it
   * did.
   */
  boolean tryAppend(long[] more, boolean[] written, int count) {
    if (count > ids.length - size) {
      return false;
    }
    long last = ceiling;
    for (int i = 0; i < count; i++) {
      if (more[i] <= last) {
        return false;
      }
      last = more[i];
    }
    byte[] target = modes;
    int start = size;
    for (int i = 0; i < count; i++) {
      target[start + i] = (byte) modeBits(written[i]);
    }
    System.arraycopy(more, 0, ids, size, count);

    size += count;
    ceiling = last;
    return true;
  }

  int indexOf(long id) {
    if (hashed && table != null) {
      return Math.max(-1, table.indexIn(table.slotOf(id, ids)));
    } else if (size > MAX_SCANNED) {
      // Guess the index first. The guess is right if the ids from this one to the last are
      // consecutive.
      long offset = size - 1 - (ids[size - 1] - id);
      return offset >= 0 && offset < size && ids[(int) offset] == id
          ? (int) offset
          : Math.max(-1, Arrays.binarySearch(ids, 0, size, id));
    }
    for (int index = 0; index < size; index++) {
      if (ids[index] == id) {
        return index;
      }
    }
    return -1;
  }

  void clear() {
    if (hashed && table != null) {
      table.clear(size);
    }
    hashed = false;
    ceiling = Long.MIN_VALUE;
    size = 0;
  }

  private int addAbsent(long id) {
    if (size == ids.length) {
      grow();
    }
    long next = id > ceiling ? id : Long.MAX_VALUE;
    // A reused set that has needed a hash table will probably need it again, so it starts hashing
    // at the first id that is out of order.
    if (!hashed && next == Long.MAX_VALUE && (size >= MAX_SCANNED || table != null)) {
      table = filled(table == null ? new IdHashTable(ids.length) : table);
      hashed = true;
    }
    if (hashed && table != null) {
      table.put(table.slotOf(id, ids), size);
    }
    ceiling = next;
    return append(id);
  }

  private int append(long id) {
    ids[size] = id;
    return size++;
  }

  private IdHashTable filled(IdHashTable empty) {
    for (int i = 0; i < size; i++) {
      empty.put(empty.slotOf(ids[i], ids), i);
    }
    return empty;
  }

  /**
   * Doubles the capacity. It allocates everything before it changes a field, so that a full heap
   * leaves the set intact.
   */
  private void grow() {
    if (size == DeclaredKeys.MAX_KEYS) {
      throw new IllegalArgumentException(
          "A transaction may name at most 1,000,000 keys: split it, or let one key stand for many");
    }
    int capacity = Math.min(size * 2, DeclaredKeys.MAX_KEYS);
    byte[] moreModes = Arrays.copyOf(modes, capacity);
    long[] moreIds = Arrays.copyOf(ids, capacity);
    table = hashed ? filled(new IdHashTable(capacity)) : null;
    modes = moreModes;
    ids = moreIds;
  }
}
