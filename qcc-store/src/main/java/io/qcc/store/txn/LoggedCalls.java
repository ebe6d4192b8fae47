package io.qcc.store.txn;

import io.qcc.api.Keys;
import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.LogIdentity;
import io.qcc.store.core.TableDescriptor;
import java.time.LocalDateTime;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs the transactions of a store that follows a log. The caller keeps conflicting ones apart. */
public final class LoggedCalls {
  private LoggedCalls() {}

  /**
   * Ties a store to its log, or throws if it has another. The log's calls take no keys, so no other
   * transaction may be in its turn from then on. All tables are therefore held for this, and a turn
   * that comes later is refused as it starts.
   */
  public static void tie(Database database, TransactionRunner runner, String logId) {
    while (!database.logGate.followsLog()) {
      runner.runOnTables(
          catalog ->
              catalog.tables.values().stream()
                  .map(TableDescriptor::name)
                  .collect(Collectors.toSet()),
          txn -> {
            database.checkpointLock.lock();
            try {
              if (txn.catalog() == database.catalog()) { // Or else a new table is not held.
                LogIdentity.bind(database, logId);
              }
            } finally {
              database.checkpointLock.unlock();
            }
          });
    }
    LogIdentity.bind(database, logId);
  }

  /**
   * Runs a body as an entry of an ordered log is run, but with a clock that stands at the log's
   * time.
   *
   * @return why it has changed nothing, or null. What is of this machine alone fails the store
   */
  public static @Nullable Throwable run(
      TransactionRunner runner, Declaration declared, LocalDateTime time, RowBody<?> body) {
    return runner.runOrdered(declared, body, null, time);
  }

  /** Runs the log's own work, which may depend on row ids, and commits it or throws. */
  public static void runOwn(
      TransactionRunner runner, Declaration declared, RowBody<RuntimeException> body) {
    runner.runGranted(declared, body);
  }

  /** Returns a copy for a call that is to run beside others. */
  public static Declaration copyOf(Declaration declared) {
    return SequenceMarker.drawingInOrder(declared.copy());
  }

  /** Passes on the name of each table, or throws if one is another store's. */
  public static void forEachTable(Declaration declared, Database database, Consumer<String> taker) {
    declared.requireOwnedBy(database);
    for (int number = 0; number < declared.tableCount(); number++) {
      taker.accept(declared.table(number).name);
    }
  }

  /** Returns the keys by which an executor is to order a call, or null if it must run alone. */
  public static @Nullable Keys keysUnlessTooMany(Declaration declared) {
    try {
      return EntryChains.keysOf(declared);
    } catch (IllegalArgumentException tooMany) {
      return null;
    }
  }

  /** Returns the declaration of whole tables. */
  public static Declaration declare(HeldNames names, Catalog catalog) {
    return names.declarationIn(catalog);
  }

  /** Returns a failure that every replica meets, and fails the store with any other. */
  public static Throwable unlessOfTheMachine(Throwable failure, Database database) {
    if (TransactionRunner.isOfTheMachine(failure)) {
      throw database.health.fail(failure);
    }
    return failure;
  }
}
