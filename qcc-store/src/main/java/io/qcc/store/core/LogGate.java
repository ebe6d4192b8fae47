package io.qcc.store.core;

import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.value.Cells;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a store that follows a log to that log: only the log's threads write, and everybody else
 * sees it only between two entries. In any other store it does nothing. Thread-safe.
 *
 * <p>The applier holds the lock through each entry, also while its workers run the calls. A reader
 * takes it just to pin a snapshot or open a view, and so does a checkpoint. So each of those shows
 * an exact prefix of the log. The lock is fair, so neither side can starve the other.
 *
 * <p>A checkpoint holds {@link Database#checkpointLock} while it waits here. So an entry must never
 * take that lock, and it need not: it writes nothing to disk.
 */
public final class LogGate {
  private static final long STOP_CHECK_MILLIS = 20;

  /** What a thread of the log is doing. Any other thread has no role. */
  public enum Role {
    /** It asks a procedure for its rows. */
    DECLARING,
    RUNNING
  }

  private final ReentrantLock entries = new ReentrantLock(true);

  @SuppressWarnings("ThreadLocalUsage") // A role is within one store.
  private final ThreadLocal<@Nullable Role> roles = new ThreadLocal<>();

  /** The log's identity. It is set once, while no transaction runs, and is null until then. */
  private volatile @Nullable String logId;

  LogGate(@Nullable String logId) {
    this.logId = logId;
  }

  public boolean followsLog() {
    return logId != null;
  }

  void follow(String id) {
    logId = id;
  }

  /** Applies one entry, of which nobody sees a part. */
  public <T> T inEntry(Supplier<T> work) {
    entries.lock();
    try {
      return as(Role.RUNNING, work);
    } finally {
      entries.unlock();
    }
  }

  /** Does a part of an entry, on the applier's thread or on one that it waits for. */
  public <T extends @Nullable Object> T as(Role role, Supplier<T> work) {
    Role before = roles.get();
    roles.set(role);
    try {
      return work.get();
    } finally {
      roles.set(before);
    }
  }

  /**
   * Takes a view of the store for a reader that is outside the log.
   *
   * @param checkStop throws to give up the wait. If it lets an interrupt pass, that is kept
   */
  public <T> T betweenEntries(Runnable checkStop, Supplier<T> view) {
    if (logId == null) {
      return view.get();
    }
    refuseProcedure();
    awaitGap(checkStop);
    try {
      return view.get();
    } finally {
      entries.unlock();
    }
  }

  /** Does the same with a wait that cannot be given up. */
  <T> T betweenEntries(Supplier<T> view) {
    return betweenEntries(() -> {}, view);
  }

  /** Whether this thread is doing a part of an entry. */
  boolean isInEntry() {
    return logId != null && roles.get() != null;
  }

  @SuppressWarnings("LockNotBeforeTry") // The caller unlocks.
  private void awaitGap(Runnable checkStop) {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          if (entries.tryLock(STOP_CHECK_MILLIS, TimeUnit.MILLISECONDS)) {
            return;
          }
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
        }
        checkStop.run();
        interrupted |= Thread.interrupted();
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Throws within a procedure, which must see nothing that could differ between replicas. */
  public void refuseProcedure() {
    if (isInEntry()) {
      throw Obstacle.INSIDE_TRANSACTION.of(
          "A procedure can read only what it has declared: use its Workspace, and not the store or a snapshot");
    }
  }

  /** Throws if this thread may start no transaction. */
  public void requireWriter() {
    String id = logId;
    if (id != null && roles.get() != Role.RUNNING) {
      throw Obstacle.READ_ONLY_STORE.of(
          "The store follows the log "
              + Cells.shown(id)
              + ", which alone runs its transactions: send the call through that log. For a node's store, send it to the cluster");
    }
  }
}
