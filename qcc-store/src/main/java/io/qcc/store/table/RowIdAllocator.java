package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.page.Page;
import io.qcc.store.sqlstate.Obstacle;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Hands out a table's free row ids, the lowest first. Appenders take theirs in blocks, so that two
 * of them share neither a lock nor a cache line.
 */
final class RowIdAllocator {
  private static final int BLOCK = 64;
  private static final int STRIPES = 8;

  private final AtomicReferenceArray<@Nullable Block> blocks = new AtomicReferenceArray<>(STRIPES);

  // Guarded by this.
  private final FreeRowIds free;
  private int end;

  RowIdAllocator(FreeRowIds free, int end) {
    this.free = free;
    this.end = end;
  }

  /**
   * Returns a copy, in which the blocks' unused row ids are free. No other thread may take or free
   * a row id meanwhile.
   */
  RowIdAllocator copy() {
    RowIdAllocator copy;
    synchronized (this) {
      copy = new RowIdAllocator(free.copy(), end);
    }
    for (int stripe = 0; stripe < STRIPES; stripe++) {
      Block block = blocks.get(stripe);
      if (block != null) {
        block.addRestTo(copy.free);
      }
    }
    return copy;
  }

  synchronized int end() {
    return end;
  }

  synchronized int take() {
    return free.size() == 0 ? extend(1) : free.removeFirst();
  }

  int takeToAppend() {
    int stripe = (int) Thread.currentThread().getId() & (STRIPES - 1);
    Block block = blocks.get(stripe);
    while (block == null) {
      blocks.compareAndSet(stripe, null, new Block());
      block = blocks.get(stripe);
    }
    return block.take();
  }

  /** Returns the first row id of a whole new page. No row id below it may be free. */
  synchronized int takePage() {
    if (beforeNextPage() != 0) {
      throw new IllegalStateException("A page cannot be appended while a row id is free");
    }
    return extend(Page.CELLS);
  }

  /** Returns how many row ids are to be taken before {@link #takePage} may be called. */
  synchronized int beforeNextPage() {
    return free.size() + Page.offsetOf(-end);
  }

  /** Takes the row id that a redo record names, during replay. */
  synchronized void takeExactly(int rowId) {
    if (rowId >= end) {
      free.add(end, rowId);
      end = rowId + 1;
    } else {
      Decoder.require(free.remove(rowId));
    }
  }

  synchronized void free(int rowId) {
    free.add(rowId);
  }

  private synchronized int extend(int count) {
    if (end + count > TableState.MAX_ROWS) {
      throw Obstacle.TABLE_FULL.of("A table may have at most 500,000,000 rows");
    }
    end += count;
    return end - count;
  }

  private synchronized void fill(int[] rowIds) {
    Arrays.setAll(rowIds, i -> take());
  }

  private final class Block {
    private final int[] rowIds = new int[BLOCK];
    private int next = BLOCK;

    synchronized int take() {
      if (next == BLOCK) {
        fill(rowIds);
        next = 0;
      }
      return rowIds[next++];
    }

    synchronized void addRestTo(FreeRowIds rest) {
      Arrays.stream(rowIds, next, BLOCK).forEach(rest::add);
    }
  }
}
