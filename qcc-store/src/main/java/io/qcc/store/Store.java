package io.qcc.store;

import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import io.qcc.epoch.EpochDomain;
import io.qcc.epoch.Guard;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** An in-memory column store with strictly serializable transactions. Thread-safe. */
public final class Store implements AutoCloseable {
  private final Scheduler scheduler = Qcc.create();
  private final EpochDomain readers = EpochDomain.create();
  private final CommitGate gate = new CommitGate();
  private final Map<String, Table> tables = new ConcurrentHashMap<>();
  final PagePool pool = new PagePool(readers);

  private final Transactions transactions = new Transactions(scheduler, readers, gate);

  private Store() {}

  /** {@return a new, empty store} */
  public static Store inMemory() {
    return new Store();
  }

  /**
   * {@return a new table with a {@code long} key}
   *
   * @param name its name
   * @param columns the names of its other columns
   */
  public Table createTable(String name, String... columns) {
    List<String> names = List.of(columns);
    if (Set.copyOf(names).size() < names.size()) {
      throw new IllegalArgumentException("Table " + name + " names a column twice: " + names);
    }
    Table table = new Table(this, name, names, pool);
    if (tables.putIfAbsent(name, table) != null) {
      throw new IllegalArgumentException("There is already a table " + name);
    }
    return table;
  }

  /**
   * Waits for the rows, runs the body on a private copy, and commits unless the body throws.
   *
   * @param <X> what the body may throw
   * @param rows all that the body reads and writes
   * @param body the work
   * @throws X what the body threw
   */
  public <X extends Throwable> void run(Rows rows, Body<X> body) throws X {
    requireOwn(rows);
    transactions.run(rows, body);
  }

  /**
   * Does as {@link #run}, but runs the body while it waits, and again only if the rows have changed
   * by its turn. The body never sees a state that did not exist, and only its last run counts.
   *
   * @param <X> what the body may throw
   * @param rows all that the body reads and writes
   * @param body the work, with no effect outside the store
   * @throws X what the body's last run threw
   */
  public <X extends Throwable> void runOpportunistically(Rows rows, Body<X> body) throws X {
    requireOwn(rows);
    transactions.runOpportunistically(rows, body);
  }

  /** {@return a view of every commit so far, and of no part of any other} */
  public Snapshot snapshot() {
    try (Guard open = readers.enter()) {
      return gate.between(() -> new Snapshot(tables.values(), readers, pool));
    }
  }

  /** Refuses new transactions, and waits for those under way. */
  @Override
  public void close() {
    scheduler.close();
    readers.close();
  }

  private void requireOwn(Rows rows) {
    if (rows.store != null && rows.store != this) {
      throw new IllegalArgumentException("The rows belong to another store");
    }
  }
}
