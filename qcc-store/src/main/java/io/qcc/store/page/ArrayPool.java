package io.qcc.store.page;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the cell arrays that released or packed pages no longer need, so that new pages can reuse
 * them. Its lock is a monitor, which the JVM releases whatever happens, because a commit takes it
 * and may run out of stack at any call.
 */
final class ArrayPool {
  private static final int CAPACITY = 128;

  // Guarded by this.
  private final long[] @Nullable [] arrays = new long[CAPACITY][];
  private int size;

  /** Returns an array of a page's size. It may still hold the cells of an earlier page. */
  long[] take() {
    long[] pooled = poll();
    return pooled != null ? pooled : new long[Page.CELLS];
  }

  synchronized void offer(long[] array) {
    if (size < CAPACITY) {
      arrays[size++] = array;
    }
  }

  synchronized int size() {
    return size;
  }

  synchronized void clear() {
    Arrays.fill(arrays, null);
    size = 0;
  }

  private synchronized long @Nullable [] poll() {
    if (size == 0) {
      return null;
    }
    long[] array = arrays[--size];
    arrays[size] = null;
    return array;
  }
}
