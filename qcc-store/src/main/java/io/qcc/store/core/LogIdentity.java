package io.qcc.store.core;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.table.StoreVersion;
import java.util.List;

/**
 * Ties a store to one ordered log. A position means nothing without its log, so a store that were
 * fed another would skip entries that it has never seen.
 */
public final class LogIdentity {
  private LogIdentity() {}

  /**
   * Records durably that the store's positions are those of the given log, or throws if it belongs
   * to another. Snapshots and backups carry the identity with the positions.
   */
  public static void bind(Database database, String logId) {
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    database.requireOpen();
    database.checkpointLock.lock();
    try {
      String known = database.applied.logId();
      if (known == null) {
        database.requireWritable();
        database.health.check();
        requireUnclaimed(database);
        // The version has a copy of the positions, so nobody sees the identity until it is durable.
        database.checkpointWith(
            version -> {
              version.applied().setLogId(logId);
              return version;
            });
        database.applied.setLogId(logId);
        database.logGate.follow(logId);
      } else if (!known.equals(logId)) {
        throw Obstacle.WRONG_STATE.of(
            "The store belongs to the log " + known + ", and cannot apply the log " + logId);
      }
    } finally {
      database.checkpointLock.unlock();
    }
  }

  private static void requireUnclaimed(Database database) {
    if (!database.applied.isEmpty()) {
      throw Obstacle.WRONG_STATE.of(
          "The store has applied positions of an ordered log, so it cannot follow another log");
    }
    Catalog catalog = database.catalog();
    for (String name : List.of(StoreVersion.LOG_TABLE, StoreVersion.LOG_INDEX)) {
      if (catalog.tables.containsKey(name) || catalog.definitions.containsKey(name)) {
        throw Obstacle.WRONG_STATE.of(
            "A store that follows a log needs the name " + name + ": rename what has it");
      }
    }
  }
}
