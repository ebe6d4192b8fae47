package io.qcc.store;

import io.qcc.store.listener.Listener;
import io.qcc.store.listener.Service;
import io.qcc.store.sqlstate.Obstacle;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Lets {@code qcc query}, {@code qcc shell} and {@code qcc backup} into a store while it runs.
 *
 * <p>The store listens on the Unix domain socket {@code qcc.sock} in its folder, until it is
 * closed. Only the user that this process runs as can connect. Up to eight clients are served at
 * once. Each gets one daemon thread, a thirty-second of the heap for its statement, and as much for
 * its transaction. The store stops a statement after ten minutes, and lets go of a result or a
 * transaction that its client has neglected for a minute.
 */
public final class StoreSocket {
  final Listener listener = new Listener();

  StoreSocket() {}

  /**
   * Has a store listen for clients that may read all its data and back it up, but change nothing.
   *
   * @param store a store in a folder
   * @throws IOException if the socket cannot be made, as on Windows; the store itself goes on
   * @throws IllegalStateException if the store is in memory, read-only or closed, or listens
   *     already
   */
  public static void listen(Store store) throws IOException {
    store.socket.listener.start(folderOf(store), serviceOf(store, true));
  }

  /**
   * Does as {@link #listen}, for clients that may also change rows and the schema. Such a change
   * holds its rows as any statement does, so it can delay the service for up to ten minutes.
   *
   * @param store a store in a folder
   * @throws IOException if the socket cannot be made; the store itself goes on
   * @throws IllegalStateException if the store is in memory, read-only or closed, or listens
   *     already
   */
  public static void listenForWrites(Store store) throws IOException {
    store.socket.listener.start(folderOf(store), serviceOf(store, false));
  }

  static Service serviceOf(Store store, boolean readOnly) {
    return new Service(
        store.database, cancelled -> LocalSession.ofAttachedClient(store, readOnly, cancelled));
  }

  private static Path folderOf(Store store) {
    store.database.requireOpen();
    return store
        .database
        .writableFolder()
        .orElseThrow(
            () ->
                Obstacle.WRONG_STATE.of(
                    "The socket is made in the store's folder, so a store that is in memory or"
                        + " read-only cannot listen"));
  }
}
