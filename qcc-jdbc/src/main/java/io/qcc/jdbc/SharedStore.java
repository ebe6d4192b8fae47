package io.qcc.jdbc;

import io.qcc.store.Store;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A store that the driver has opened, with the count of its connections.
 *
 * <p>An entry is new, then open, then retired. It opens and closes its store under its own lock, so
 * other stores do not wait for that. It leaves the map only once its store has closed, and whoever
 * then finds it retired starts over. So a connection never gets a closing store, and a folder is
 * never opened while its last store still holds the file lock.
 */
final class SharedStore {
  private static final Map<Object, SharedStore> ENTRIES = new ConcurrentHashMap<>();

  private final Object identity;

  /** Guards the fields below. */
  private final ReentrantLock lock = new ReentrantLock();

  private @Nullable Opened opened;
  private int connections;
  private boolean retired;

  private record Opened(Store store, ConnectionRequest request) {}

  private SharedStore(Object identity) {
    this.identity = identity;
  }

  /** Returns the open store that a request names. The caller must release it once. */
  static SharedStore acquire(ConnectionRequest request, int timeoutSeconds) throws SQLException {
    while (true) {
      SharedStore entry = ENTRIES.computeIfAbsent(request.identity(), SharedStore::new);
      entry.lockWithin(timeoutSeconds);
      try {
        if (!entry.retired) {
          entry.join(request);
          return entry;
        }
      } finally {
        entry.unlockAndRetireIfUnused();
      }
    }
  }

  /** Only a caller that has acquired it may ask, and for that caller it does not change. */
  Store store() {
    return Objects.requireNonNull(opened).store;
  }

  void release() {
    lock.lock();
    try {
      connections--;
      if (connections == 0) {
        store().close();
      }
    } finally {
      unlockAndRetireIfUnused();
    }
  }

  private void join(ConnectionRequest request) throws SQLException {
    if (opened == null) {
      opened = new Opened(request.open(), request);
    } else {
      request.requireAgreementWith(opened.request);
      // To refuse lets a pool drain, after which the store is opened again and recovers.
      if (!isUsable(opened.store)) {
        throw Failures.cannotConnect(
            "The store has failed or was closed: close all its connections, and connect again");
      }
    }
    connections++;
  }

  static boolean isUsable(Store store) {
    return switch (store.stats().health()) {
      case GOOD, READ_ONLY -> true;
      case FAILED, CLOSED -> false;
    };
  }

  private void lockWithin(int seconds) throws SQLException {
    try {
      if (!lock.tryLock()
          && !lock.tryLock(seconds > 0 ? seconds : Long.MAX_VALUE, TimeUnit.SECONDS)) {
        throw new SQLTimeoutException(
            "Another thread is still opening or closing the store", "08001");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.cannotConnect("The wait for the store was interrupted", e);
    }
  }

  /** A store refuses to close inside one of its bodies. Its next last connection closes it. */
  private void unlockAndRetireIfUnused() {
    if (connections == 0 && (opened == null || !isUsable(opened.store))) {
      retired = true;
      ENTRIES.remove(identity, this);
    }
    lock.unlock();
  }
}
