package io.qcc.store.txn;

import io.qcc.store.table.RowKey;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The prefixes of keys that a transaction has declared. Not thread-safe.
 *
 * <p>A prefix stands for all rows, present or not, whose keys start with it. It has two markers in
 * the scheduler, which act as intention locks do:
 *
 * <pre>
 * who declares               the writers' marker   the readers' marker
 * a row in it, to read                             reads
 * a row in it, to change     reads
 * the prefix, to read        accumulates
 * the prefix, to write       writes                writes
 * </pre>
 *
 * <p>The scheduler lets readers share a key, and accumulators too, but not the one with the other.
 * So the users of rows never meet on a marker, nor do the readers of a prefix, and every other pair
 * with a writer in it does. Towards each shorter prefix, a prefix acts as a row. The rows' users
 * get the mode of reading because they are the many, and it is the scheduler's fastest.
 */
final class Prefixes {
  /** Maps each prefix to whether it is written. */
  private final Map<Name, Boolean> declared = new LinkedHashMap<>();

  /** Returns the key code of one of a prefix's markers. */
  static long codeOf(RowKey prefix, boolean ofWriters) {
    return ofWriters ? prefix.hash : ~prefix.hash;
  }

  /** Declares the markers that a row, or a prefix, has towards each shorter prefix. */
  static void markShorter(Declaration declared, int number, RowKey key, boolean changes) {
    for (int length = 1; length < key.length(); length++) {
      declared.putMarker(number, codeOf(key.prefix(length), changes), KeySlots.Mode.READ);
    }
  }

  void add(int tableNumber, RowKey prefix, boolean write) {
    declared.merge(new Name(tableNumber, prefix), write, Boolean::logicalOr);
  }

  /** Whether a key, or a prefix, starts with one that was declared for the given use. */
  boolean cover(int tableNumber, RowKey key, boolean write) {
    for (int length = 1; length <= key.length(); length++) {
      Boolean written = declared.get(new Name(tableNumber, key.prefix(length)));
      if (written != null && (written || !write)) {
        return true;
      }
    }
    return false;
  }

  Map<Name, Boolean> all() {
    return declared;
  }

  record Name(int tableNumber, RowKey prefix) {}
}
