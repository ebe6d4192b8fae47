package io.qcc.sim.client;

import io.qcc.store.Store;
import io.qcc.store.command.AttachedSession;
import io.qcc.store.command.ClientSession;
import io.qcc.store.command.LocalSessions;
import io.qcc.store.command.StatementKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A client of the store in a folder, which takes no more of the store than each statement needs.
 *
 * <p>If the store is running and listens, it attaches. Otherwise it shares the store with other
 * readers, until a change or a BEGIN makes it reopen the store for itself. Where there is no store
 * yet, an empty one in memory stands in until a CREATE TABLE has succeeded there, so that a mistake
 * leaves nothing behind.
 */
public final class FolderClient implements Client {
  private static final String HOW_TO_OPT_IN =
      "If a command has it, wait for that to end. A service lets this command in if it calls"
          + " StoreSocket.listen(store), or has ;socket=read in its JDBC URL. A node of a cluster takes --socket";

  private final Path folder;
  private final Store.Builder builder;
  private final boolean queriesNeedStore;

  /** Null while nothing is held. Only the client's thread writes it, and any may read it. */
  private volatile @Nullable Hold hold;

  /**
   * Makes a client, and opens nothing yet.
   *
   * @param memoryBytes what the pages of the store may take
   * @param queriesNeedStore whether a query fails where there is no store, or finds no tables
   */
  public FolderClient(Path folder, long memoryBytes, boolean queriesNeedStore) {
    this.folder = folder;
    this.builder = Store.builder().memory(memoryBytes);
    this.queriesNeedStore = queriesNeedStore;
  }

  /** Returns whether the folder is missing or holds no store. It throws if it is a node's. */
  public boolean isVacant() throws IOException {
    StoreFolder.requireNoNode(folder);
    return StoreFolder.isVacant(folder);
  }

  /** Reaches the store now, and returns whether it is running in another process. */
  public boolean isRunning() throws IOException {
    return forReading().access == Access.ATTACHED;
  }

  /** Throws if there is no store. */
  public void requireStore() throws IOException {
    if (isVacant()) {
      throw noStore();
    }
  }

  @Override
  public Reply execute(String sql, Limits limits) throws IOException {
    StatementKind kind = StatementKind.of(sql);
    Hold held = kind.writes() || kind == StatementKind.BEGIN ? forWriting() : forReading();
    if (held.access == Access.STAND_IN) {
      if (kind == StatementKind.CREATE_TABLE) {
        held.session.execute(sql, limits).close();
        held = create(limits);
      } else if (needsStore(kind)) {
        throw noStore();
      }
    }
    return held.session.execute(sql, limits);
  }

  @Override
  public Reply lookUp(String query, Limits limits) throws IOException {
    return execute(query, limits);
  }

  @Override
  public List<Reply> takeDeferred() {
    return List.of();
  }

  @Override
  public void cancel() {
    Hold held = hold;
    if (held != null) {
      held.session.cancel();
    }
  }

  @Override
  public boolean inTransaction() {
    Hold held = hold;
    return held != null && held.session.inTransaction();
  }

  @Override
  public List<String> describe(String table) throws IOException {
    return existing().describe(table);
  }

  @Override
  public String statistics() throws IOException {
    return existing().statistics();
  }

  @Override
  public String dump() throws IOException {
    return existing().dump();
  }

  @Override
  public void backUp(Path target) throws IOException {
    ClientSession session = existing();
    if (Files.exists(target) && Files.isSameFile(folder, target)) {
      throw new IOException(target + " is the store itself: name a new folder for the copy");
    }
    session.backUp(target);
  }

  @Override
  public void release() throws IOException {
    if (!inTransaction()) {
      close();
    }
  }

  @Override
  public void close() throws IOException {
    Hold held = hold;
    hold = null;
    if (held != null) {
      try {
        held.session.close();
      } finally {
        if (held.store != null) {
          held.store.close();
        }
      }
    }
  }

  /** A script that makes a store may well start with BEGIN, or with DROP TABLE IF EXISTS. */
  private boolean needsStore(StatementKind kind) {
    return switch (kind) {
      case QUERY -> queriesNeedStore;
      case CHANGE, OTHER_DEFINITION -> true;
      case CREATE_TABLE, DROP, BEGIN, COMMIT, ROLLBACK -> false;
    };
  }

  private ClientSession existing() throws IOException {
    Hold held = forReading();
    if (held.access == Access.STAND_IN) {
      throw noStore();
    }
    return held.session;
  }

  private Hold forReading() throws IOException {
    Hold held = hold;
    return held != null ? held : take(Access.SHARED);
  }

  /** A shared hold has no open transaction to lose, since BEGIN comes here too. */
  private Hold forWriting() throws IOException {
    Hold held = hold;
    if (held != null && held.access != Access.SHARED) {
      return held;
    }
    close();
    return take(Access.EXCLUSIVE);
  }

  private Hold take(Access wanted) throws IOException {
    if (isVacant()) {
      return keep(Access.STAND_IN, Store.inMemory());
    } else if (!Files.isDirectory(folder)) {
      throw new IOException(folder + " is a file, and a store is a folder");
    }
    Optional<ClientSession> attached = AttachedSession.attach(folder);
    if (attached.isPresent()) {
      return keep(new Hold(Access.ATTACHED, attached.get(), null));
    }
    try {
      return keep(
          wanted,
          wanted == Access.SHARED ? builder.openReadOnly(folder) : builder.openExisting(folder));
    } catch (IOException e) {
      throw StoreFolder.ifInUse(
          e, folder, AttachedSession.whyForbidden(folder).orElse(HOW_TO_OPT_IN));
    }
  }

  /** Makes the store, and moves an open transaction there, which can have changed no row yet. */
  private Hold create(Limits limits) throws IOException {
    boolean begun = inTransaction();
    Store store = builder.open(folder);
    close();
    Hold held = keep(Access.EXCLUSIVE, store);
    if (begun) {
      held.session.execute("BEGIN", limits).close();
    }
    return held;
  }

  private Hold keep(Access access, Store store) {
    return keep(new Hold(access, LocalSessions.on(store), store));
  }

  private Hold keep(Hold held) {
    hold = held;
    return held;
  }

  private IOException noStore() {
    return new IOException("There is no store in " + folder);
  }

  private enum Access {
    ATTACHED,
    SHARED,
    EXCLUSIVE,
    STAND_IN
  }

  /** The store is null if it runs in another process. */
  private record Hold(Access access, ClientSession session, @Nullable Store store) {}
}
