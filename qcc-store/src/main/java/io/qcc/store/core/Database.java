package io.qcc.store.core;

import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import io.qcc.engine.jvm.Headroom;
import io.qcc.store.disk.Health;
import io.qcc.store.disk.MeteredDisk;
import io.qcc.store.disk.WriteAheadLog;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.store.metrics.Stopwatch;
import io.qcc.store.metrics.StripedCounter;
import io.qcc.store.metrics.Traces;
import io.qcc.store.page.Pager;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sync.CommitLatches;
import io.qcc.store.sync.Latch;
import io.qcc.store.table.AppliedPositions;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.NameMap;
import io.qcc.store.table.RowRules;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.table.TableVersion;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What all the users of one store share. Thread-safe.
 *
 * <p>A commit gets its place in the log and is applied, both inside one guard for writing, and then
 * releases its keys. So a snapshot shows exactly a prefix of the log. Nobody is told of a result
 * until the log is durable up to where it stood in their turn, which lets hot rows share a flush.
 */
public final class Database {
  public final Scheduler scheduler = Qcc.create();
  public final ReadViews readViews = new ReadViews(this);
  public final Pager pager;
  public final Health health;
  public final AppliedPositions applied;
  public final LogGate logGate;
  public final CommitLatches latches = new CommitLatches();

  public final StripedCounter commits = new StripedCounter();
  public final StripedCounter rollbacks = new StripedCounter();
  public final Stopwatch checkpoints = new Stopwatch();

  /** Held through a checkpoint, and through a commit that changes the catalog. */
  public final ReentrantLock checkpointLock = new ReentrantLock();

  /** Set before the store is shared, unless it is in memory or read-only. */
  @Nullable Checkpointer checkpointer;

  /** What to close at the end, if the store is read-only. Set before the store is shared. */
  @Nullable Closeable readOnlyFiles;

  /** Set before the store is shared, unless it is in memory. */
  @Nullable MeteredDisk files;

  /** Set before the store is shared, by the layer that can read SQL. */
  private RowRules.@Nullable Compiler ruleCompiler;

  /** Replaced inside a guard for writing, under {@link #checkpointLock}. */
  private volatile Catalog catalog;

  /** In a store that follows a log, the catalog after the last entry. Only the applier sets it. */
  private volatile @Nullable Catalog settledCatalog;

  private final AtomicInteger lastTableId = new AtomicInteger();

  /** Set when closing starts. Transactions that are under way may still end, and run queries. */
  private volatile boolean closing;

  private final AtomicBoolean closed = new AtomicBoolean();
  private final Latch filesClosed = new Latch();

  Database(StoreVersion stored, Pager pager, Health health) {
    Traces.prepare();
    this.pager = pager;
    this.health = health;
    this.applied = stored.applied();
    this.logGate = new LogGate(applied.logId());
    this.catalog = Catalog.of(stored.tables().mapValues(this::open), stored.definitions());
  }

  public static Database inMemory() {
    Health health = new Health();
    return new Database(StoreVersion.empty(), new Pager(null, Long.MAX_VALUE, health), health);
  }

  /**
   * Returns the newest version of the catalog. In a durable store, it is durable. What an entry of
   * a log has changed so far is shown only to that entry.
   */
  public Catalog catalog() {
    Catalog newest = catalog;
    Catalog settled = settledCatalog;
    return settled == null || settled == newest || logGate.isInEntry() ? newest : settled;
  }

  /** Shows everybody the catalog that an entry leaves. Call it before its position is shown. */
  public void settleCatalog() {
    settledCatalog = catalog;
  }

  /** Whether a table or an index belongs to the log that it follows, and so is in no listing. */
  public boolean isOfLog(String name) {
    return logGate.followsLog() && StoreVersion.isReservedForLog(name);
  }

  public void compileRulesWith(RowRules.Compiler compiler) {
    ruleCompiler = compiler;
  }

  /**
   * Returns a table's NOT NULLs, CHECKs and defaults. The first call for a layout parses them, so
   * make it outside any guard or latch.
   */
  public RowRules rulesOf(Layout layout) {
    return layout.rules(Objects.requireNonNull(ruleCompiler));
  }

  /** Returns its folder, unless it is in memory or read-only. */
  public Optional<Path> writableFolder() {
    return Optional.ofNullable(files)
        .filter(MeteredDisk::isWritable)
        .map(f -> Path.of(f.pathOf("")));
  }

  public int newTableId() {
    return lastTableId.incrementAndGet();
  }

  /** Whether each commit goes to disk. In a store that follows a log, that log has them. */
  public boolean isDurable() {
    return checkpointer != null && !logGate.followsLog();
  }

  public boolean isReadOnly() {
    return readOnlyFiles != null;
  }

  public long fileBytes() {
    return files == null ? 0 : files.totalBytes();
  }

  /** Refuses a new transaction if the store is closed, and else does as {@link #throttle}. */
  public void admit() {
    requireOpen();
    logGate.requireWriter();
    throttle();
  }

  /**
   * Throws if the store has failed, and holds the caller back while the log or the buffer pool is
   * too full. Call it before a transaction, outside any guard.
   */
  public void throttle() {
    health.check();
    if (checkpointer != null) {
      checkpointer.throttle();
      pager.evictIfOverBudget();
    }
  }

  /** Throws as a turn starts if the store has failed, or been tied to a log, during the wait. */
  public void checkTurn() {
    health.check();
    logGate.requireWriter();
  }

  public boolean isClosing() {
    return closing;
  }

  public void requireOpen() {
    if (closed.get()) {
      throw Health.closedFailure();
    }
  }

  public void requireWritable() {
    logGate.requireWriter();
    if (readOnlyFiles != null) {
      throw Obstacle.READ_ONLY_STORE.of(
          "The store is read-only, since it was opened so, or its folder or one of its files cannot be written");
    }
  }

  /** Returns the write-ahead log of a durable store. */
  public WriteAheadLog log() {
    return Objects.requireNonNull(checkpointer).log;
  }

  /**
   * Makes the present state durable, with a change that is not applied in memory yet. In a store
   * that is not durable it does nothing.
   */
  public void checkpointWith(UnaryOperator<StoreVersion> change) {
    assert checkpointLock.isHeldByCurrentThread();
    if (checkpointer != null) {
      checkpointer.checkpoint(change);
    }
  }

  /**
   * Does as {@link #checkpointWith}, for a change that only drops tables and their definitions. It
   * works on a full disk. Call {@link #reclaimDropped} once the change has been applied.
   */
  public void checkpointDropping(UnaryOperator<StoreVersion> drop) {
    if (checkpointer != null) {
      checkpointer.amend(drop);
    }
  }

  public void reclaimDropped() {
    if (checkpointer != null) {
      checkpointer.reclaim();
    }
  }

  /** Replaces the catalog. Only a commit calls this. */
  public void publish(Catalog next) {
    assert (checkpointLock.isHeldByCurrentThread() || logGate.followsLog()) && pager.isWriting();
    catalog = next;
  }

  /** Returns what must open before anybody is told of what has been applied so far. */
  public Latch pendingFlush() {
    return checkpointer == null || checkpointer.relaxed
        ? Latch.SUCCEEDED
        : checkpointer.log.latest();
  }

  /** Spares the {@link #pendingFlush} a delay, where its waiter will not call {@link #await}. */
  public void requestFlush() {
    if (checkpointer != null && !checkpointer.relaxed) {
      checkpointer.log.requestFlush();
    }
  }

  /** Waits for a flush, and throws if it has failed. It keeps an interrupt for later. */
  public void await(Latch flush) {
    boolean flushed = checkpointer == null ? flush.await() : checkpointer.log.await(flush);
    if (!flushed || health.tornBy != null) {
      throw health.refusal();
    }
  }

  /** Returns a snapshot of all tables that shows every acknowledged commit, and no lost one. */
  public PinnedSnapshot snapshot() {
    requireOpen();
    return durable(pinAll(UnaryOperator.identity()));
  }

  /**
   * Waits until a snapshot may be shown to a user, and returns it. If that fails, it closes the
   * snapshot.
   */
  public PinnedSnapshot durable(PinnedSnapshot snapshot) {
    try {
      await(checkpointer != null && checkpointer.relaxed ? Latch.SUCCEEDED : snapshot.flushed);
      return snapshot;
    } catch (RuntimeException | Error e) {
      snapshot.close();
      throw e;
    }
  }

  /** Does as {@link #pin}, for a reader that holds no table. */
  public PinnedSnapshot pinToRead(Collection<String> names, Runnable checkStop) {
    return logGate.betweenEntries(
        checkStop,
        () -> {
          if (logGate.followsLog()) {
            // After half an entry, the catalog would never be the one that was read.
            await(Latch.SUCCEEDED);
          }
          return pin(names);
        });
  }

  /** Pins those of the named tables that exist. What it shows may not be durable yet. */
  public PinnedSnapshot pin(Collection<String> names) {
    return pager.betweenCommits(
        () -> {
          NameMap<TableVersion> tables = NameMap.empty();
          Set<Integer> ids = new HashSet<>();
          for (String name : names) {
            TableDescriptor table = catalog.tables.get(name);
            if (table != null) {
              tables = tables.with(table.name(), table.handle().state().freeze());
              ids.add(table.handle().id);
            }
          }
          return pinned(versionOf(tables), ids);
        });
  }

  /**
   * Pins all tables. The change is made to the snapshot alone, while no commit is being applied.
   */
  PinnedSnapshot pinAll(UnaryOperator<StoreVersion> change) {
    return logGate.betweenEntries(() -> pinAllNow(change));
  }

  private PinnedSnapshot pinAllNow(UnaryOperator<StoreVersion> change) {
    return pager.betweenCommits(
        () -> {
          NameMap<TableVersion> tables =
              catalog.tables.mapValues(table -> table.handle().state().freeze());
          return pinned(change.apply(versionOf(tables)), null);
        });
  }

  /** Makes all commits so far durable, and empties the log. */
  public void checkpoint() {
    requireOpen();
    logGate.refuseProcedure();
    throttle();
    if (checkpointer != null) {
      checkpointer.checkpointIfLongerThan(-1);
    }
  }

  public void close() {
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    closing = true;
    scheduler.close();
    if (closed.getAndSet(true)) {
      filesClosed.await(); // A second caller too returns only once the folder is free.
      return;
    }
    try {
      closeFiles();
    } finally {
      filesClosed.open(true);
    }
  }

  private TableHandle open(TableVersion stored) {
    LiveTable state = LiveTable.fork(stored, 0, null, pager);
    state.publish();
    lastTableId.accumulateAndGet(stored.id, Math::max);
    return new TableHandle(this, state);
  }

  private StoreVersion versionOf(NameMap<TableVersion> tables) {
    return new StoreVersion(tables, catalog.definitions, applied.copy());
  }

  private PinnedSnapshot pinned(StoreVersion version, @Nullable Set<Integer> tableIds) {
    Latch flushed = checkpointer == null ? Latch.SUCCEEDED : checkpointer.log.latest();
    return pager.pin(tableIds, pin -> new PinnedSnapshot(catalog, version, pager, pin, flushed));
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
      health.check(); // Nobody else may have been told that commits were lost.
    }
  }
}
