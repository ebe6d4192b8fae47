package io.qcc.store.core;

import io.qcc.api.Keys;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import org.jspecify.annotations.Nullable;

/** A table's identity, which outlasts changes to its schema. */
public final class TableHandle {
  /**
   * Whoever touches rows reads one of a table's few keys, and whoever takes the table writes all.
   * That rules out phantoms, with no single hot queue.
   */
  public static final int STRIPES = 8;

  /** Keeps the stripes' seats in different cache lines. */
  private static final int STRIPE_GAP = 1031;

  public final int id;
  public final String name;

  /** Its key never changes, so this first layout converts one for good. */
  public final Layout keyLayout;

  /** A row's key in the scheduler is this plus its cell. */
  public final long firstId;

  /** Replaced by whoever holds the whole table, and null once it is dropped. */
  volatile @Nullable LiveTable state;

  TableHandle(LiveTable state) {
    this.id = state.id;
    this.name = state.layout.name();
    this.keyLayout = state.layout;
    this.firstId = firstIdOf(name);
    this.state = state;
  }

  public LiveTable state() {
    LiveTable current = state;
    if (current == null) {
      throw new IllegalStateException("Table " + name + " has been dropped");
    }
    return current;
  }

  /** Returns a stripe as the cell of a row, far from those that users have. */
  public static long stripeCell(int stripe) {
    return Long.MIN_VALUE / 2 + (long) stripe * STRIPE_GAP;
  }

  /** By its name, so that a table can be held before it exists. */
  static void declareWhole(String name, Keys keys) {
    for (int stripe = 0; stripe < STRIPES; stripe++) {
      keys.write(firstIdOf(name) + stripeCell(stripe));
    }
  }

  private static long firstIdOf(String name) {
    StringBuilder folded = new StringBuilder();
    name.codePoints()
        .map(Character::toUpperCase)
        .map(Character::toLowerCase)
        .forEach(folded::appendCodePoint);
    return new RowKey(folded).hash >>> 3; // so that stripes sort before rows, a fast path of Keys
  }
}
