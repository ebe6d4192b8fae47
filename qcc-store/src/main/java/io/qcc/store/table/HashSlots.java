package io.qcc.store.table;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.value.Cells;
import java.lang.invoke.VarHandle;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One hash table of a {@link KeyIndex}, of a fixed size, with linear probing. One thread at a time
 * changes it, and look-ups take no lock. A removed entry leaves a tombstone, so a change for one
 * key never hides another.
 */
final class HashSlots {
  static final int MAX_BITS = 30;
  private static final long TOMBSTONE = -1;

  /** Each slot is NULL, a tombstone, or an entry: 31 bits of the hash above a 32-bit row id. */
  final ColumnPages pages;

  final int bits;
  int entries;
  int tombstones;

  HashSlots(ColumnPages pages, int bits, int entries, int tombstones) {
    this.pages = pages;
    this.bits = bits;
    this.entries = entries;
    this.tombstones = tombstones;
  }

  static int hashOf(long code) {
    return (int) (RowKey.mix(code) >>> (Integer.SIZE + 1));
  }

  static long entryOf(long code, int rowId) {
    return (long) hashOf(code) << Integer.SIZE | rowId;
  }

  HashSlots share(Consumer<Page> retirer) {
    return new HashSlots(pages.share(retirer), bits, entries, tombstones);
  }

  int size() {
    return 1 << bits;
  }

  /** Returns whether so many more entries would make the probes too long. */
  boolean isFullWith(int more) {
    return ((long) entries + tombstones + more) * 3 > 2L * size();
  }

  /** Returns the row id of a key, or -1. The slots below {@code firstKept} have been moved. */
  int rowIdOf(long code, @Nullable RowKey rest, TableState table, int firstKept) {
    int hash = hashOf(code);
    int slot = Math.max(firstKept, firstSlot(hash));
    for (int left = size() - firstKept; left > 0; left--, slot = next(slot, firstKept)) {
      long entry = pages.cell(slot);
      if (entry == Cells.NULL) {
        return -1;
      } else if (entry >> Integer.SIZE == hash && table.hasKeyAt((int) entry, code, rest)) {
        // The row may have been replaced during the comparison, which then saw parts of two keys.
        // So the match counts only if the entry is still there.
        VarHandle.acquireFence();
        if (pages.cell(slot) == entry) {
          return (int) entry;
        }
      }
    }
    return -1;
  }

  void add(long entry) {
    int slot = firstSlotOf(entry);
    while (pages.cell(slot) >= 0) {
      slot = next(slot, 0);
    }
    tombstones -= pages.cell(slot) == TOMBSTONE ? 1 : 0;
    entries++;
    pages.write(slot, entry);
  }

  /** Returns whether the entry was here. The slots below {@code firstKept} have been moved. */
  boolean remove(long entry, int firstKept) {
    int slot = Math.max(firstKept, firstSlotOf(entry));
    for (int left = size() - firstKept; left > 0; left--, slot = next(slot, firstKept)) {
      long found = pages.cell(slot);
      if (found == Cells.NULL) {
        return false;
      } else if (found == entry) {
        pages.write(slot, TOMBSTONE);
        // The tombstone must be seen before the row changes. This pairs with the fence in rowIdOf.
        VarHandle.releaseFence();
        entries--;
        tombstones++;
        return true;
      }
    }
    return false;
  }

  /** Adds the entries of one page to another table. They are no longer counted here. */
  void handOver(int page, HashSlots to) {
    for (int slot = page << Page.SHIFT; slot < (page + 1) << Page.SHIFT; slot++) {
      long entry = pages.cell(slot);
      if (entry >= 0) {
        to.add(entry);
        entries--;
      }
    }
  }

  /**
   * Returns the slot at which probing starts. It is the hash's high bits, so that the entries of
   * one page go to neighbouring pages of the next table.
   */
  private int firstSlot(int hash) {
    return hash >>> (Integer.SIZE - 1 - bits);
  }

  private int firstSlotOf(long entry) {
    return firstSlot((int) (entry >> Integer.SIZE));
  }

  /**
   * A run of entries may wrap around and reach beyond the slots that have been moved, so a probe
   * skips those. The rest may then have no empty slot, which is why probes count their steps.
   */
  private int next(int slot, int firstKept) {
    return slot + 1 < size() ? slot + 1 : firstKept;
  }
}
