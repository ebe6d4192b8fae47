package io.qcc.store.core;

import io.qcc.store.page.Pager;
import io.qcc.store.page.Pin;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sync.Latch;
import io.qcc.store.table.NameMap;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.table.TableVersion;
import java.util.Collection;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/**
 * Some tables, or all, as they were between two commits. Their pages are kept until it is closed.
 * Thread-safe.
 */
public final class PinnedSnapshot implements AutoCloseable {
  /** The whole catalog, with the tables that are not pinned too. */
  public final Catalog catalog;

  /** The pinned tables. */
  public final StoreVersion version;

  public final Pager pager;

  /** Opens when all that the snapshot shows has been flushed. */
  public final Latch flushed;

  private final Pin pin;
  private final AtomicInteger users = new AtomicInteger(1);

  PinnedSnapshot(Catalog catalog, StoreVersion version, Pager pager, Pin pin, Latch flushed) {
    this.catalog = catalog;
    this.version = version;
    this.pager = pager;
    this.pin = pin;
    this.flushed = flushed;
  }

  /** Returns a table that is known to be pinned. */
  public TableVersion table(String name) {
    return Objects.requireNonNull(version.tables().get(name), name);
  }

  /** Returns the generation that ended when it was taken. A later snapshot has a higher one. */
  public long generation() {
    return pin.generation;
  }

  /** Returns this, which must then be closed once more. */
  public PinnedSnapshot retain() {
    if (users.getAndUpdate(count -> count == 0 ? 0 : count + 1) == 0) {
      throw closedFailure();
    }
    return this;
  }

  /**
   * Returns a snapshot of some of this one's tables, to be closed by itself. The caller must keep
   * this one open during the call.
   */
  public PinnedSnapshot narrowedTo(Collection<TableVersion> tables) {
    assert users.get() > 0;
    NameMap<TableVersion> kept = NameMap.empty();
    for (TableVersion table : tables) {
      assert version.tables().get(table.layout.name()) == table;
      kept = kept.with(table.layout.name(), table);
    }
    StoreVersion narrow = new StoreVersion(kept, version.definitions(), version.applied());
    return pager.pinWithin(
        pin,
        tables.stream().map(table -> table.id).collect(Collectors.toSet()),
        within -> new PinnedSnapshot(catalog, narrow, pager, within, flushed));
  }

  @Override
  public void close() {
    if (users.decrementAndGet() == 0) {
      pager.unpin(pin);
    }
  }

  public static IllegalStateException closedFailure() {
    return Obstacle.WRONG_STATE.of("The snapshot is closed");
  }
}
