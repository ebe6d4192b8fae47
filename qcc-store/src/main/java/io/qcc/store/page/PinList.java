package io.qcc.store.page;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The open pins, from the newest to the oldest, and the retired pages that they still see.
 * Thread-safe.
 *
 * <p>A pin sees a retired page if it covers the page's table, and was taken after the page was born
 * and before it was retired. The invariant is that each such page is retained by the newest pin
 * that sees it. Pins that are taken later cannot see it, so when that pin closes, only the older
 * ones need to be searched. Thus a pin keeps at most one version of each page of its tables,
 * however long it is open, and nothing of any other table.
 */
final class PinList {
  static final int BATCH = 256;

  // These are guarded by this.
  private @Nullable Pin newest;
  private int size;

  // These two are written under the lock, and read without it. They leave out the pins within
  // others, which materialized views keep for as long as they are not refreshed.
  private volatile int snapshots;
  private volatile @Nullable Pin oldestSnapshot;

  /** Adds a pin of the generation that has just ended. */
  @SuppressWarnings("NonAtomicVolatileUpdate")
  synchronized void addNewest(Pin pin) {
    link(pin, newest, null);
    pin.isSnapshot = true;
    if (snapshots++ == 0) {
      oldestSnapshot = pin;
    }
  }

  /**
   * Adds a pin on some of an open pin's tables, at the same generation. It goes on the older side
   * of that pin, which sees all that it sees. So no retained page has to move.
   */
  synchronized void addWithin(Pin pin, Pin wider) {
    assert pin.generation == wider.generation;
    link(pin, wider.older, wider);
  }

  /** Keeps a page that its table has just retired, or returns false if no pin sees it. */
  synchronized boolean retain(Page page, int tableId) {
    page.retiredFrom = tableId;
    return handOver(page, newest);
  }

  /**
   * Closes a pin, and passes on the pages that no other pin sees, in batches and outside the lock.
   * Commits need that lock, and the pin may have retained a whole table. Between the batches the
   * pin stays in the list, which keeps its older neighbour known, but it takes no more pages.
   */
  void remove(Pin pin, Consumer<List<Page>> taker) {
    try {
      for (boolean hasMore = true; hasMore; ) {
        List<Page> unseen = new ArrayList<>();
        hasMore = handOverBatch(pin, unseen);
        if (!unseen.isEmpty()) {
          taker.accept(unseen);
        }
      }
    } finally {
      unlink(pin);
    }
  }

  /** Returns whether the pin has pages left. */
  private synchronized boolean handOverBatch(Pin pin, List<Page> unseen) {
    pin.isClosing = true;
    for (int i = 0; i < BATCH && !pin.retained.isEmpty(); i++) {
      Page page = pin.retained.remove();
      if (!handOver(page, pin.older)) {
        unseen.add(page);
      }
    }
    return !pin.retained.isEmpty();
  }

  private synchronized void unlink(Pin pin) {
    if (pin.isSnapshot) {
      forgetSnapshot(pin);
    }
    Pin older = pin.older;
    if (older != null) {
      older.newer = pin.newer;
    }
    if (pin.newer != null) {
      pin.newer.older = older;
    } else {
      newest = older;
    }
    // A closed snapshot may stay reachable, and must not keep other pins reachable.
    pin.older = null;
    pin.newer = null;
    size--;
  }

  synchronized List<Page> retained() {
    List<Page> all = new ArrayList<>();
    for (Pin pin = newest; pin != null; pin = pin.older) {
      all.addAll(pin.retained);
    }
    return all;
  }

  synchronized int size() {
    return size;
  }

  int snapshots() {
    return snapshots;
  }

  /** Returns the age of the oldest snapshot, or 0 if there is none. */
  long oldestSnapshotNanos() {
    long nowNanos = System.nanoTime();
    Pin oldest = oldestSnapshot;
    return oldest == null ? 0 : Math.max(0, nowNanos - oldest.takenNanos);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate")
  private void forgetSnapshot(Pin pin) {
    assert Thread.holdsLock(this);
    snapshots--;
    if (pin == oldestSnapshot) {
      Pin next = pin.newer;
      while (next != null && !next.isSnapshot) {
        next = next.newer;
      }
      oldestSnapshot = next;
    }
  }

  private static boolean handOver(Page page, @Nullable Pin from) {
    for (Pin pin = from; pin != null && pin.generation >= page.born; pin = pin.older) {
      if (pin.covers(page.retiredFrom)) {
        pin.retained.add(page);
        return true;
      }
    }
    return false;
  }

  private void link(Pin pin, @Nullable Pin older, @Nullable Pin newer) {
    assert Thread.holdsLock(this);
    pin.older = older;
    pin.newer = newer;
    if (older != null) {
      older.newer = pin;
    }
    if (newer != null) {
      newer.older = pin;
    } else {
      newest = pin;
    }
    size++;
  }
}
