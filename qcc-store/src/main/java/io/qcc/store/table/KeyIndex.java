package io.qcc.store.table;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.value.Cells;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * An open-addressed hash table from a key's hash to a row id, for the rows that are not dense. It
 * lies in pages like any column, so it is part of each snapshot and checkpoint, and can be evicted.
 *
 * <p>One thread at a time changes it, and look-ups take no lock. A removed entry leaves a
 * tombstone, so a change for one key never hides another. A full index is replaced by a new one.
 */
final class KeyIndex {
  static final int MAX_BITS = 30;
  private static final long TOMBSTONE = -1;

  /** Each slot is NULL, a tombstone, or an entry: 31 bits of the hash above a 32-bit row id. */
  final ColumnPages slots;

  final int bits;
  int entries;
  int tombstones;

  KeyIndex(ColumnPages slots, int bits, int entries, int tombstones) {
    this.slots = slots;
    this.bits = bits;
    this.entries = entries;
    this.tombstones = tombstones;
  }

  KeyIndex share(Consumer<Page> retirer) {
    return new KeyIndex(slots.share(retirer), bits, entries, tombstones);
  }

  int rowIdOf(long code, @Nullable RowKey rest, TableState table) {
    int hash = hashOf(code);
    for (int slot = firstSlot(hash); ; slot = next(slot)) {
      long entry = slots.cell(slot);
      if (entry == Cells.NULL) {
        return -1;
      } else if (entry >> Integer.SIZE == hash && table.hasKeyAt((int) entry, code, rest)) {
        // The row may have been replaced during the comparison, which then saw parts of two keys.
        // So the match counts only if the entry is still there.
        VarHandle.acquireFence();
        if (slots.cell(slot) == entry) {
          return (int) entry;
        }
      }
    }
  }

  boolean isFull() {
    return (entries + tombstones) * 3L >= 2L << bits;
  }

  /**
   * Returns an index of the same entries, at most half full. It works a page at a time, since both
   * indexes may be larger than memory.
   */
  KeyIndex rebuiltIn(ColumnPages empty) {
    int needed = Long.SIZE - Long.numberOfLeadingZeros(entries * 2L);
    KeyIndex rebuilt = new KeyIndex(empty, Math.max(Page.SHIFT, needed), entries, 0);
    long[] spilled = {};
    for (int page = 0; page < 1 << (rebuilt.bits - Page.SHIFT); page++) {
      spilled =
          rebuilt.fill(
              page, LongStream.concat(LongStream.of(spilled), entriesFor(rebuilt, page)).toArray());
    }
    rebuilt.entries -= spilled.length;
    LongStream.of(spilled).forEach(rebuilt::add);
    return rebuilt;
  }

  /**
   * Returns the entries whose first slot in another index is in the given page. Both indexes are
   * ordered by the hash's high bits, so here those entries lie in the same fraction of the slots,
   * or after it and before the next empty slot.
   */
  private LongStream entriesFor(KeyIndex other, int page) {
    int first = (int) ((long) page << (Page.SHIFT + bits) >> other.bits);
    int last = (int) ((page + 1L) << (Page.SHIFT + bits) >> other.bits);
    LongStream.Builder found = LongStream.builder();
    for (int slot = first, steps = 0; steps < 1 << bits; slot = next(slot), steps++) {
      long entry = slots.cell(slot);
      if (entry == Cells.NULL && first + steps >= last) {
        break;
      } else if (entry >= 0 && other.firstSlotOf(entry) >>> Page.SHIFT == page) {
        found.add(entry);
      }
    }
    IntStream.range(first >>> Page.SHIFT, last >>> Page.SHIFT).forEach(slots::evictEarly);
    return found.build();
  }

  /** Writes a page, and returns the entries that spill over its end. */
  private long[] fill(int page, long[] own) {
    long[] cells = new long[Page.CELLS];
    Arrays.fill(cells, Cells.NULL);
    LongStream.Builder spilled = LongStream.builder();
    for (long entry : own) {
      int offset = Math.max(0, firstSlotOf(entry) - (page << Page.SHIFT));
      while (offset < Page.CELLS && cells[offset] != Cells.NULL) {
        offset++;
      }
      if (offset < Page.CELLS) {
        cells[offset] = entry;
      } else {
        spilled.add(entry);
      }
    }
    slots.writePage(page, cells, new Object[0]);
    slots.evictEarly(page);
    return spilled.build().toArray();
  }

  void add(long code, int rowId) {
    add(entryOf(code, rowId));
  }

  void remove(long code, int rowId) {
    int slot = firstSlot(hashOf(code));
    for (long entry = slots.cell(slot); entry != Cells.NULL; entry = slots.cell(slot)) {
      if (entry == entryOf(code, rowId)) {
        slots.write(slot, TOMBSTONE);
        // The tombstone must be seen before the row changes. This pairs with the fence in rowIdOf.
        VarHandle.releaseFence();
        entries--;
        tombstones++;
        return;
      }
      slot = next(slot);
    }
  }

  private void add(long entry) {
    int slot = firstSlotOf(entry);
    while (slots.cell(slot) >= 0) {
      slot = next(slot);
    }
    tombstones -= slots.cell(slot) == TOMBSTONE ? 1 : 0;
    entries++;
    slots.write(slot, entry);
  }

  /**
   * Returns the slot at which probing starts. It is the hash's high bits, so that a rebuild goes
   * through both indexes in order.
   */
  private int firstSlot(int hash) {
    return hash >>> (Integer.SIZE - 1 - bits);
  }

  private int firstSlotOf(long entry) {
    return firstSlot((int) (entry >> Integer.SIZE));
  }

  private int next(int slot) {
    return (slot + 1) & ((1 << bits) - 1);
  }

  private static long entryOf(long code, int rowId) {
    return (long) hashOf(code) << Integer.SIZE | rowId;
  }

  private static int hashOf(long code) {
    return (int) (RowKey.mix(code) >>> (Integer.SIZE + 1));
  }
}
