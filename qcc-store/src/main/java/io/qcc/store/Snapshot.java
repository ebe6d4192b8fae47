package io.qcc.store;

import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.sql.Sql;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableVersion;
import java.lang.ref.Reference;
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
  private final Sql sql;
  private final QueriesInBodies inBodies;
  private final PinnedSnapshot cut;
  private final SnapshotLease hold;
  private volatile boolean closed;

  Snapshot(Database database, Sql sql, QueriesInBodies inBodies) {
    this.inBodies = inBodies;
    this.sql = sql;
    this.database = database;
    this.cut = database.snapshot();
    try {
      this.hold = new SnapshotLease(this, cut::close);
    } catch (Error e) {
      cut.close();
      throw e;
    }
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
    inBodies.checkOnSnapshot(query.sql);
    return read(
        held ->
            new Result(
                sql.query(query.sql, query.parameters, held, query.start()), held.retain()::close));
  }

  /**
   * {@return the number of rows in a table}
   *
   * @param table the table
   */
  public long rowCount(Table table) {
    inBodies.checkOnSnapshot("Snapshot.rowCount");
    return read(held -> imageOf(table).rowCount);
  }

  /**
   * {@return a row, or nothing if it did not exist}
   *
   * @param table its table
   * @param key its key
   */
  public Optional<RowView> find(Table table, Object key) {
    inBodies.checkOnSnapshot("Snapshot.find");
    RowKey converted = table.keyLayout.keyOf(key);
    return read(
        held -> {
          TableVersion image = imageOf(table);
          held.pager.evictIfOverBudget();
          return held.pager.reading(() -> rowOf(table, image, converted));
        });
  }

  /**
   * Visits a table's rows, in no fixed order.
   *
   * @param table the table
   * @param visitor takes each row
   */
  public void forEach(Table table, Consumer<? super RowView> visitor) {
    inBodies.checkOnSnapshot("Snapshot.forEach");
    read(
        held -> {
          TableVersion image = imageOf(table);
          image.forEachRow(
              held.pager,
              rowId ->
                  visitor.accept(
                      new StoredRow(
                          table.ref, image.columns.length, i -> image.scanValue(rowId, i))));
          return image;
        });
  }

  /**
   * {@return a digest of the tables' names, columns and values, whatever the order of the rows} It
   * is the same in every release.
   */
  public String digest() {
    inBodies.checkOnSnapshot("Snapshot.digest");
    return read(held -> held.image.digest(held.pager));
  }

  /** {@return the position up to which every entry of the {@link OrderedLog} is applied, or -1} */
  public long appliedPosition() {
    inBodies.checkOnSnapshot("Snapshot.appliedPosition");
    return read(held -> held.image.applied().watermark());
  }

  /** Lets go of the pages, once the reads in progress have ended. It may be repeated. */
  @Override
  public void close() {
    closed = true;
    hold.release();
  }

  private <T> T read(Function<PinnedSnapshot, T> reader) {
    database.requireOpen();
    if (closed) {
      throw new IllegalStateException("The snapshot is closed");
    }
    try (PinnedSnapshot held = cut.retain()) {
      return reader.apply(held);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private static Optional<RowView> rowOf(Table table, TableVersion image, RowKey key) {
    int rowId = image.rowIdOf(key);
    return rowId < 0
        ? Optional.empty()
        : Optional.of(new StoredRow(table.ref, image.columns.length, i -> image.value(rowId, i)));
  }

  private TableVersion imageOf(Table table) {
    TableVersion image = cut.image.tables().get(table.ref.name);
    if (table.database != database || image == null || image.id != table.ref.id) {
      throw new IllegalArgumentException("Table " + table + " is not in this snapshot");
    }
    return image;
  }
}
