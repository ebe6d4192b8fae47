package io.qcc.store;

import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.Recovery;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.disk.Disk;
import io.qcc.store.disk.Folder;
import io.qcc.store.session.Session;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableVersion;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The store as it was between two commits. Taking it pauses the commits for a moment. Then it holds
 * no writer up, and keeps at most one old version of each page. One that is dropped unclosed lets
 * go when it is collected. Thread-safe.
 */
public final class Snapshot implements AutoCloseable {
  private final Database database;
  private final Session session;
  private final PinnedSnapshot pinned;
  private final BoundCatalog catalog;
  private final Lease lease;
  private volatile boolean closed;

  Snapshot(Database database, Session session) {
    this.database = database;
    this.session = session;
    this.pinned = database.snapshot();
    this.lease = new Lease(this, pinned::close);
    this.catalog = session.bound(pinned.catalog);
  }

  /**
   * {@return the rows of a query, which may be read even after this snapshot is closed}
   *
   * @param statement SELECT, EXPLAIN, SHOW TABLES or DESCRIBE
   * @param parameters a value for each {@code ?}
   */
  public Result query(String statement, @Nullable Object... parameters) {
    return query(Query.of(statement, parameters));
  }

  /**
   * {@return the rows of a query, within its limits}
   *
   * @param query the query
   */
  public Result query(Query query) {
    session.checkSnapshotRead(query.sql);
    return read(
        held ->
            Result.of(
                query.sql,
                () -> session.query(query.sql, query.parameters, query.start(), held, catalog)));
  }

  /**
   * {@return the number of rows in a table}
   *
   * @param table the table
   */
  public long rowCount(Table table) {
    session.checkSnapshotRead("Snapshot.rowCount");
    return read(held -> versionOf(table).rowCount);
  }

  /**
   * {@return a row, or nothing if it did not exist}
   *
   * @param table its table
   * @param key its key
   */
  public Optional<RowView> find(Table table, Object key) {
    session.checkSnapshotRead("Snapshot.find");
    RowKey converted = table.handle.keyLayout.keyOf(key);
    return read(
        held -> {
          TableVersion version = versionOf(table);
          held.pager.evictIfOverBudget();
          return held.pager.reading(() -> rowOf(version, converted));
        });
  }

  /**
   * Visits a table's rows, in no fixed order.
   *
   * @param table the table
   * @param visitor takes each row
   */
  public void forEach(Table table, Consumer<? super RowView> visitor) {
    session.checkSnapshotRead("Snapshot.forEach");
    read(
        held -> {
          TableVersion version = versionOf(table);
          version.forEachRow(
              held.pager,
              rowId ->
                  visitor.accept(new StoredRow(version.layout, i -> version.scanValue(rowId, i))));
          return version;
        });
  }

  /**
   * {@return a digest of the tables' names, columns and values, whatever the order of the rows} It
   * is the same in every release.
   */
  public String digest() {
    session.checkSnapshotRead("Snapshot.digest");
    return read(held -> held.version.digest(held.pager));
  }

  /** {@return the position up to which every entry of its log is applied, or -1} */
  public long appliedPosition() {
    session.checkSnapshotRead("Snapshot.appliedPosition");
    return read(held -> held.version.applied().watermark());
  }

  /**
   * Copies it to a folder that then opens as a store, with this snapshot's position.
   *
   * @param folder a folder that holds no store
   * @throws IOException if the copy fails; the store itself goes on
   */
  public void backUp(Path folder) throws IOException {
    try (PinnedSnapshot held = read(PinnedSnapshot::retain);
        Disk target = Folder.lock(folder)) {
      Recovery.backUp(held, target);
    }
  }

  /** Lets go of the pages, once the reads in progress have ended. It may be repeated. */
  @Override
  public void close() {
    closed = true;
    lease.release();
  }

  private <T> T read(Function<PinnedSnapshot, T> reader) {
    database.requireOpen();
    database.logGate.refuseProcedure();
    if (closed) {
      throw PinnedSnapshot.closedFailure();
    }
    try (PinnedSnapshot held = pinned.retain()) {
      return reader.apply(held);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private static Optional<RowView> rowOf(TableVersion version, RowKey key) {
    int rowId = version.rowIdOf(key);
    return rowId < 0
        ? Optional.empty()
        : Optional.of(new StoredRow(version.layout, i -> version.value(rowId, i)));
  }

  private TableVersion versionOf(Table table) {
    TableDescriptor then = pinned.catalog.find(table.handle);
    if (then == null) {
      throw Refusal.UNDEFINED_TABLE.of(table.name(), "Table " + table + " is not in this snapshot");
    }
    return pinned.table(then.name());
  }
}
