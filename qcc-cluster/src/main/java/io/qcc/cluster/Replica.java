package io.qcc.cluster;

import io.qcc.store.ProcedureLog;
import io.qcc.store.Store;
import io.qcc.store.StoreSocket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A node's live store, and the log that alone writes it. */
record Replica(Store store, ProcedureLog log) implements AutoCloseable {
  /** Opens the store, or a copy of the latest snapshot if the store is behind that. */
  static Replica open(NodeConfig config, SnapshotFolder snapshots) throws IOException {
    Path live = config.folder().store();
    if (Files.exists(live) || snapshots.position() < 0) {
      Replica replica = follow(config);
      if (replica.log.appliedPosition() >= snapshots.position()) {
        return replica;
      }
      replica.close();
    }
    return restore(config, snapshots);
  }

  /** Replaces the store, which is closed. A crash leaves the old one, none, or the new one. */
  static Replica restore(NodeConfig config, SnapshotFolder snapshots) throws IOException {
    Path live = config.folder().store();
    Path copy = Files.createDirectories(config.folder().scratch()).resolve("store");
    Folders.delete(copy);
    if (Files.exists(live)) {
      Folders.publish(live, copy);
      Folders.delete(copy);
    }
    snapshots.copyTo(copy);
    Folders.publish(copy, live);
    return follow(config);
  }

  private static Replica follow(NodeConfig config) throws IOException {
    Store store = config.store().open(config.folder().store());
    try {
      String logId = RatisSettings.GROUP.getUuid().toString();
      int threads = Runtime.getRuntime().availableProcessors();
      Replica replica = new Replica(store, store.follow(logId, config.procedures(), threads));
      if (config.socket()) {
        StoreSocket.listen(store);
      }
      return replica;
    } catch (IOException | RuntimeException e) {
      store.close();
      throw e;
    }
  }

  @Override
  public void close() {
    try (store) {
      log.close();
    }
  }
}
