package io.qcc.store.table;

import io.qcc.store.page.Page;
import java.util.BitSet;

/**
 * The numbers of the pages that may hold a row which the key's tree leaves out. Without them, a
 * cursor would have to read all keys to find a few such rows. One thread at a time changes it, and
 * readers take no lock.
 */
final class DensePages {
  /** It is replaced and never changed, which happens about once for each page of rows. */
  private volatile BitSet numbers;

  DensePages(BitSet numbers) {
    this.numbers = numbers;
  }

  /** Returns the present set, which must not be changed. */
  BitSet numbers() {
    return numbers;
  }

  void add(int rowId) {
    if (!numbers.get(rowId >>> Page.SHIFT)) {
      replace(rowId >>> Page.SHIFT, true);
    }
  }

  /**
   * Forgets the page of a row that is about to go, unless it has another such row. One that is
   * being inserted has either written its key by now, or will add the page again.
   */
  void remove(int rowId, TableState table) {
    int first = rowId - Page.offsetOf(rowId);
    // Rows mostly go in order, so the search starts at both neighbours.
    for (int distance = 1; distance <= Page.CELLS / 2; distance++) {
      if (table.isInKeyOrder(first + Page.offsetOf(rowId + distance))
          || table.isInKeyOrder(first + Page.offsetOf(rowId - distance))) {
        return;
      }
    }
    replace(rowId >>> Page.SHIFT, false);
  }

  private void replace(int number, boolean isMember) {
    BitSet next = new BitSet();
    next.or(numbers); // To clone a set may change it, and others are reading this one.
    next.set(number, isMember);
    numbers = next;
  }
}
