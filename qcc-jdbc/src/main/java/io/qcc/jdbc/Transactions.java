package io.qcc.jdbc;

import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Snapshot;
import io.qcc.store.SqlTransaction;
import io.qcc.store.StatementInfo;
import io.qcc.store.Store;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The mode of a connection and its present transaction, which decide where a statement runs. Used
 * under the connection's lock.
 *
 * <p>In auto-commit mode it runs on the store. Otherwise the first statement begins a snapshot if
 * the connection is read-only, and else a {@link SqlTransaction}. One that has met a conflict is
 * kept until the caller ends it. It fails every call, so the statements that follow cannot commit
 * without those that went before.
 */
final class Transactions {
  private final Store store;
  private final Runnable onEnd;

  /** Those that are still valid, from the oldest. */
  private final List<StoreSavepoint> savepoints = new ArrayList<>();

  private boolean autoCommit = true;
  private boolean readOnly;

  /** A closer reads it without the lock. */
  private volatile @Nullable SqlTransaction transaction;

  private @Nullable Snapshot snapshot;
  private int lastSavepointId;

  Transactions(Store store, Runnable onEnd) {
    this.store = store;
    this.onEnd = onEnd;
  }

  Result execute(StatementInfo info, Query query) throws SQLException {
    if (!info.isQuery()) {
      requireWritable();
    }
    if (autoCommit) {
      onEnd.run();
      return store.execute(query);
    } else if (readOnly) {
      snapshot = snapshot != null ? snapshot : store.snapshot();
      return snapshot.query(query);
    }
    return begun().execute(query);
  }

  /** Runs changes of rows with one commit. The connection must be in auto-commit mode. */
  List<Result> executeAll(List<Query> queries) throws SQLException {
    assert autoCommit;
    requireWritable();
    onEnd.run();
    return store.executeAll(queries);
  }

  boolean isAutoCommit() {
    return autoCommit;
  }

  /** If the commit that this implies fails, the mode stays. */
  void setAutoCommit(boolean wanted) throws SQLException {
    if (wanted && !autoCommit) {
      commit();
    }
    autoCommit = wanted;
  }

  boolean isReadOnly() {
    return readOnly;
  }

  void setReadOnly(boolean wanted) throws SQLException {
    if (wanted != readOnly && (transaction != null || snapshot != null || !savepoints.isEmpty())) {
      throw Failures.of(
          "25001", "The read-only mode cannot change in a transaction: commit or roll back first");
    }
    readOnly = wanted;
  }

  void commit() throws SQLException {
    requireManualCommit();
    try {
      if (transaction != null) {
        transaction.commit();
      }
    } finally {
      end();
    }
  }

  /** Stops a commit that waits for keys, or is about to. It needs no lock. */
  void cancelCommit() {
    SqlTransaction present = transaction;
    if (present != null) {
      present.cancelCommit();
    }
  }

  void rollBack() throws SQLException {
    requireManualCommit();
    end();
  }

  Savepoint mark(@Nullable String name) throws SQLException {
    requireManualCommit();
    lastSavepointId++;
    StoreSavepoint savepoint =
        new StoreSavepoint(lastSavepointId, name, readOnly ? null : begun().mark());
    savepoints.add(savepoint);
    return savepoint;
  }

  void rollBackTo(Savepoint savepoint) throws SQLException {
    int place = placeOf(savepoint);
    SqlTransaction.Mark mark = savepoints.get(place).mark;
    if (mark != null) {
      begun().rollBackTo(mark);
    }
    savepoints.subList(place + 1, savepoints.size()).clear();
  }

  void release(Savepoint savepoint) throws SQLException {
    savepoints.subList(placeOf(savepoint), savepoints.size()).clear();
  }

  /** Drops whatever has not been committed. */
  void end() {
    try (SqlTransaction endedTransaction = transaction;
        Snapshot endedSnapshot = snapshot) {
      transaction = null;
      snapshot = null;
      savepoints.clear();
      onEnd.run();
    }
  }

  private SqlTransaction begun() {
    SqlTransaction present = transaction;
    if (present == null) {
      present = store.begin();
      transaction = present;
    }
    return present;
  }

  private int placeOf(Savepoint savepoint) throws SQLException {
    requireManualCommit();
    int place = savepoint instanceof StoreSavepoint ours ? savepoints.lastIndexOf(ours) : -1;
    if (place < 0) {
      throw Failures.of(
          "3B001", "The savepoint is another transaction's, or has been released or rolled back");
    }
    return place;
  }

  void requireWritable() throws SQLException {
    if (readOnly) {
      throw Failures.of("25006", "The connection is read-only");
    }
  }

  private void requireManualCommit() throws SQLException {
    if (autoCommit) {
      throw Failures.of("25P01", "There is no transaction: call setAutoCommit(false) first");
    }
  }
}
