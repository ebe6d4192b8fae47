package io.qcc.store.core;

import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Health;
import io.qcc.store.page.Pager;
import io.qcc.store.table.Image;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.Positions;
import io.qcc.store.table.TableImage;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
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
  private static final CompletableFuture<Boolean> DURABLE = CompletableFuture.completedFuture(true);

  public final Scheduler scheduler = Qcc.create();
  public final Pager pager;
  public final Health health;
  public final Positions applied;

  /** Held through a checkpoint, and through a change of the catalog. */
  final ReentrantLock reshaping = new ReentrantLock();

  /** Set before the store is shared, unless it is in memory only. */
  @Nullable Durability durability;

  /** Replaced inside a guard for writing, under {@link #reshaping}. */
  volatile Catalog catalog;

  final AtomicInteger lastTableId = new AtomicInteger();

  /** Whether a commit was left half applied. */
  private volatile boolean torn;

  private final AtomicBoolean closed = new AtomicBoolean();

  Database(Image image, Pager pager, Health health) {
    this.pager = pager;
    this.health = health;
    this.applied = image.applied();
    SortedMap<String, TableRef> tables = Image.byName(Map.of());
    for (TableImage table : image.tables().values()) {
      LiveTable state = LiveTable.fork(table, 0, null, pager);
      state.publish();
      tables.put(table.layout.name(), new TableRef(state));
      lastTableId.accumulateAndGet(table.id, Math::max);
    }
    this.catalog = new Catalog(tables, image.definitions());
  }

  public static Database inMemory() {
    Health health = new Health();
    return new Database(Image.empty(), new Pager(null, Long.MAX_VALUE, health), health);
  }

  public Catalog catalog() {
    return catalog;
  }

  public boolean isDurable() {
    return durability != null;
  }

  /** Call before a transaction, outside any guard. */
  public void prepare() {
    requireOpen();
    keepUp();
  }

  /** Does as {@link #prepare}, for work that was accepted before any close. */
  public void keepUp() {
    health.check();
    if (durability != null) {
      durability.throttle();
      pager.relieve();
    }
  }

  /** Call inside the commit's guard for writing, before it is applied. */
  public void log(Encoder record) {
    Objects.requireNonNull(durability).log.append(record);
  }

  /** Call if applying a commit has thrown. Nobody may see the state any more. */
  public RuntimeException tear(Throwable cause) {
    torn = true;
    return health.fail(cause);
  }

  /** Returns what must complete before anybody is told of what has been applied so far. */
  public CompletableFuture<Boolean> pendingFlush() {
    return durability == null || durability.relaxed ? DURABLE : durability.log.latest();
  }

  /** Waits, and keeps an interrupt for later. */
  public void await(CompletableFuture<Boolean> flush) {
    if (!flush.join() || torn) {
      throw health.refusal();
    }
  }

  /** Returns a cut that shows every acknowledged commit, and none that may yet be lost. */
  public Cut snapshot() {
    requireOpen();
    Cut cut = cut(UnaryOperator.identity());
    try {
      await(durability != null && durability.relaxed ? DURABLE : cut.durable);
      return cut;
    } catch (RuntimeException e) {
      cut.close();
      throw e;
    }
  }

  /** Returns a cut of the applied state, durable or not. */
  public Cut cut(UnaryOperator<Image> change) {
    return pager.cut(
        generation -> {
          SortedMap<String, TableImage> tables = Image.byName(Map.of());
          catalog.tables.forEach((name, table) -> tables.put(name, table.state().freeze()));
          Image image = change.apply(new Image(tables, catalog.definitions, applied.copy()));
          return new Cut(
              image, pager, generation, durability == null ? DURABLE : durability.log.latest());
        });
  }

  /** Makes all commits so far durable, and empties the log. */
  public void checkpoint() {
    prepare();
    if (durability != null) {
      durability.checkpointIfLongerThan(-1);
    }
  }

  public void requireOpen() {
    if (closed.get()) {
      throw new IllegalStateException("The store is closed");
    }
  }

  public void close() {
    scheduler.close();
    synchronized (closed) { // so that a second caller too returns only once the files are closed
      if (!closed.getAndSet(true)) {
        closeFiles();
      }
    }
  }

  private void closeFiles() {
    try {
      if (durability == null) {
        pager.close();
      } else {
        durability.close();
      }
    } catch (IOException e) {
      throw health.fail(e);
    }
    if (durability != null && durability.relaxed) {
      health.check(); // nobody else may have been told that commits were lost
    }
  }
}
