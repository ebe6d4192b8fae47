package io.qcc.store;

import io.qcc.epoch.EpochDomain;
import io.qcc.epoch.Guard;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The store as it was between two commits. It pins its own pages and holds no writer up.
 * Thread-safe.
 */
public final class Snapshot implements AutoCloseable {
  private final EpochDomain readers;
  private final PagePool pool;
  private final Map<Table, Pinned> tables = new HashMap<>();
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Call while commits are paused. */
  Snapshot(Collection<Table> all, EpochDomain readers, PagePool pool) {
    this.readers = readers;
    this.pool = pool;
    all.forEach(table -> tables.put(table, new Pinned(table)));
  }

  /**
   * {@return the number of rows in a table}
   *
   * @param table the table
   */
  public long rowCount(Table table) {
    return pinned(table).rowCount;
  }

  /**
   * {@return a row's value in a column, or nothing if the row did not exist}
   *
   * @param column the column
   * @param key the row's key
   */
  public OptionalLong getLong(Column column, long key) {
    // The guard keeps the pages out of the pool if another thread closes the snapshot meanwhile.
    try (Guard guard = readers.enter()) {
      Pinned pinned = pinned(column.table);
      int position = column.table.index.positionOf(key);
      if (position < 0 || position >= pinned.rowCount) {
        return OptionalLong.empty();
      }
      Page page = pinned.pages[column.number][position >>> Page.SHIFT];
      return OptionalLong.of(page.cells[Page.offsetOf(position)]);
    }
  }

  /** Lets go of the pages. It may be repeated. */
  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      try (Guard guard = readers.enter()) {
        tables.values().stream()
            .flatMap(pinned -> Arrays.stream(pinned.pages))
            .flatMap(Arrays::stream)
            .forEach(pool::release);
      } catch (IllegalStateException storeClosed) {
        return; // there is no pool to go back to
      }
    }
  }

  private Pinned pinned(Table table) {
    Pinned pinned = tables.get(table);
    if (closed.get()) {
      throw new IllegalStateException("The snapshot is closed");
    } else if (pinned == null) {
      throw new IllegalArgumentException("Table " + table + " is not in this snapshot");
    }
    return pinned;
  }

  private static final class Pinned {
    final int rowCount;
    final Page[][] pages;

    Pinned(Table table) {
      rowCount = table.rowCount();
      pages = Arrays.stream(table.columns).map(ColumnPages::pin).toArray(Page[][]::new);
    }
  }
}
