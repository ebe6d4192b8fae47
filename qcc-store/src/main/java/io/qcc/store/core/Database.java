package io.qcc.store.core;

import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import io.qcc.engine.jvm.Headroom;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Health;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.store.page.Pager;
import io.qcc.store.sync.Latch;
import io.qcc.store.table.AppliedPositions;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.table.TableVersion;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What all the users of one store share.
 *
 * <p>A commit gets its place in the log and is applied, both inside one guard for writing, and then
 * releases its keys. So a cut shows exactly a prefix of the log. Nobody is told of a result until
 * the log is durable up to where it stood in their turn, which lets hot rows share a flush.
 */
public final class Database {
  public final Scheduler scheduler = Qcc.create();
  public final Pager pager;
  public final Health health;
  public final AppliedPositions applied;

  /** Held through a checkpoint, and through a change of the catalog. */
  final ReentrantLock reshaping = new ReentrantLock();

  /** Set before the store is shared, unless it is in memory only. */
  @Nullable Checkpointer checkpointer;

  /** Set instead, if the store is only read: what to close at the end. */
  @Nullable Closeable readOnlyFiles;

  /** Replaced inside a guard for writing, under {@link #reshaping}. */
  volatile Catalog catalog;

  final AtomicInteger lastTableId = new AtomicInteger();

  private final AtomicBoolean closed = new AtomicBoolean();
  private final Latch filesClosed = new Latch();

  Database(StoreVersion image, Pager pager, Health health) {
    this.pager = pager;
    this.health = health;
    this.applied = image.applied();
    SortedMap<String, TableHandle> tables = StoreVersion.byName(Map.of());
    for (TableVersion table : image.tables().values()) {
      LiveTable state = LiveTable.fork(table, 0, null, pager);
      state.publish();
      tables.put(table.layout.name(), new TableHandle(state));
      lastTableId.accumulateAndGet(table.id, Math::max);
    }
    this.catalog = new Catalog(tables, image.definitions());
  }

  public static Database inMemory() {
    Health health = new Health();
    return new Database(StoreVersion.empty(), new Pager(null, Long.MAX_VALUE, health), health);
  }

  public Catalog catalog() {
    return catalog;
  }

  public boolean isDurable() {
    return checkpointer != null;
  }

  /** Call before a transaction, outside any guard. */
  public void prepare() {
    requireOpen();
    keepUp();
  }

  /** Does as {@link #prepare}, for work that was accepted before any close. */
  public void keepUp() {
    health.check();
    if (checkpointer != null) {
      checkpointer.throttle();
      pager.evictIfOverBudget();
    }
  }

  public void requireWritable() {
    if (readOnlyFiles != null) {
      throw new IllegalStateException(
          "The store is read-only, since its folder or one of its files cannot be written");
    }
  }

  /** Call inside the commit's guard for writing, before it is applied. */
  public void log(Encoder record) {
    Objects.requireNonNull(checkpointer).log.append(record);
  }

  /** Returns what must open before anybody is told of what has been applied so far. */
  public Latch pendingFlush() {
    return checkpointer == null || checkpointer.relaxed
        ? Latch.SUCCEEDED
        : checkpointer.log.latest();
  }

  /** Waits, and keeps an interrupt for later. */
  public void await(Latch flush) {
    if (!flush.await() || health.tornBy != null) {
      throw health.refusal();
    }
  }

  /** Returns a cut that shows every acknowledged commit, and none that may yet be lost. */
  public PinnedSnapshot snapshot() {
    requireOpen();
    PinnedSnapshot cut = cut(UnaryOperator.identity());
    try {
      await(checkpointer != null && checkpointer.relaxed ? Latch.SUCCEEDED : cut.durable);
      return cut;
    } catch (RuntimeException | Error e) {
      cut.close();
      throw e;
    }
  }

  /** Returns a cut of the applied state, durable or not. */
  public PinnedSnapshot cut(UnaryOperator<StoreVersion> change) {
    return pager.cut(
        generation -> {
          SortedMap<String, TableVersion> tables = StoreVersion.byName(Map.of());
          catalog.tables.forEach((name, table) -> tables.put(name, table.state().freeze()));
          StoreVersion image =
              change.apply(new StoreVersion(tables, catalog.definitions, applied.copy()));
          return new PinnedSnapshot(
              image,
              pager,
              generation,
              checkpointer == null ? Latch.SUCCEEDED : checkpointer.log.latest());
        });
  }

  /** Makes all commits so far durable, and empties the log. */
  public void checkpoint() {
    prepare();
    if (checkpointer != null) {
      checkpointer.checkpointIfLongerThan(-1);
    }
  }

  public void requireOpen() {
    if (closed.get()) {
      throw Health.closedFailure();
    }
  }

  public void close() {
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    scheduler.close();
    if (closed.getAndSet(true)) {
      filesClosed.await(); // so that a second caller too returns only then
      return;
    }
    try {
      closeFiles();
    } finally {
      filesClosed.open(true);
    }
  }

  private void closeFiles() {
    try {
      if (checkpointer != null) {
        checkpointer.close();
      } else {
        try (Closeable files = readOnlyFiles) {
          health.markClosed();
          pager.close();
        }
      }
    } catch (IOException e) {
      throw new StoreFailedException(e);
    }
    if (checkpointer != null && checkpointer.relaxed) {
      health.check(); // nobody else may have been told that commits were lost
    }
  }
}
