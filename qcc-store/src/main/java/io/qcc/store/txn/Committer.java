package io.qcc.store.txn;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.disk.Encoder;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.StoreVersion;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The commit: makes a write set durable, and then visible. Confined to its transaction's thread,
 * which holds the transaction's keys throughout.
 *
 * <p>A commit is whole, or absent, or the store is <i>torn</i>. Until its point of no return it can
 * be refused, and leaves no trace. Whatever is thrown after that marks the store as torn. The mark
 * is set inside the guard, and before the latches and the keys go, so no snapshot and no later
 * transaction sees the half that was applied, and reopening the store makes it whole.
 *
 * <p>The point of no return is nearly always the append to the write-ahead log. A change of the
 * catalog has no log record, and a large fork's records would not fit, so for those it is a
 * checkpoint that already shows the change.
 */
final class Committer {
  private final Database database;
  private final WriteSet writes;
  private final Encoder redo = new Encoder();

  /** It is made once, and not for each commit. */
  private final Runnable plainCommit;

  Committer(Database database, WriteSet writes) {
    this.writes = writes;
    this.database = database;
    this.plainCommit = database.pager.writerOf(() -> logAndApply(null));
  }

  /**
   * Commits, unless its {@link Settlement} refuses. Any other failure is thrown.
   *
   * @return why the settlement has refused, or null
   */
  @Nullable RuntimeException tryCommit() {
    if (writes.isEmpty()) {
      return null;
    }
    database.requireWritable();
    if (writes.needsCheckpoint() && database.logGate.followsLog()) {
      applyUnlogged();
      return null;
    } else if (writes.needsCheckpoint()) {
      checkpointAndApply();
      return null;
    }
    Settlement settlement = Settlement.of(database, writes.rows);
    if (writes.lastCheck != null) {
      return tryCommitAlone(writes.lastCheck, settlement);
    } else if (settlement == null) {
      plainCommit.run();
      retireReplaced();
      return null;
    } else if (settlement.prepare()) {
      database.pager.write(
          () -> database.latches.holding(settlement.latches(), () -> logAndApply(settlement)));
      if (settlement.violation() == null) {
        retireReplaced();
      }
    }
    return settlement.violation();
  }

  private @Nullable RuntimeException tryCommitAlone(
      Runnable lastCheck, @Nullable Settlement settlement) {
    assert !writes.changesTables();
    if (settlement == null || settlement.prepare()) {
      long latches = settlement == null ? 0 : settlement.latches();
      database.pager.writeAlone(
          () -> {
            lastCheck.run();
            database.latches.holding(latches, () -> logAndApply(settlement));
          });
    }
    return settlement == null ? null : settlement.violation();
  }

  /** Both steps are in one guard for writing, so a snapshot shows exactly a prefix of the log. */
  private void logAndApply(@Nullable Settlement settlement) {
    database.health.check();
    Throwable refusal;
    try {
      refusal = tryLog(settlement);
      if (refusal == null) {
        writes.apply(database);
      }
    } catch (RuntimeException | Error e) {
      database.health.tornBy = e;
      throw database.health.refusal();
    }
    if (refusal instanceof Error error) {
      throw error;
    } else if (refusal instanceof RuntimeException exception
        && (settlement == null || settlement.violation() == null)) {
      throw exception;
    }
  }

  /**
   * Returns null once the commit is logged, or else why it is refused, with nothing changed. It
   * throws only if a table's free row ids may have been left half changed.
   */
  private @Nullable Throwable tryLog(@Nullable Settlement settlement) {
    assert database.pager.isWriting();
    boolean allocated = false;
    try {
      writes.rows.allocateRowIds();
      allocated = true;
      if (database.isDurable()) {
        PageFootprint.requireRoomFor(writes.rows); // Settling reads some of those pages.
      }
      if (settlement != null) {
        settlement.settle();
      }
      if (database.isDurable()) {
        writes.writeRedo(redo.clear());
        if (redo.size() > 0) {
          database.log().append(redo); // This is the point of no return.
        }
      }
      return null;
    } catch (RuntimeException | Error e) {
      if (e instanceof Error && !allocated) {
        throw e;
      }
      writes.rows.releaseRowIds();
      return e;
    }
  }

  /**
   * Commits go on while the checkpoint is written, but none on the tables that change here, which
   * are held whole. The lock keeps out another checkpoint, which would not show the change yet.
   */
  private void checkpointAndApply() {
    if (writes.needsLog()) {
      throw Refusal.LIMIT_EXCEEDED.of(
          "A transaction on single rows cannot also change the schema, or more than 1 MB of a"
              + " whole table: split it");
    }
    Headroom.require(Headroom.STEP_KILOBYTES);
    database.checkpointLock.lock();
    try {
      database.health.check();
      database.requireWritable(); // A store is tied to a log under this lock.
      Catalog edited = writes.tables().editedCatalog(database.catalog());
      UnaryOperator<StoreVersion> change = version -> writes.tables().versionAfter(version, edited);
      boolean onlyDrops = writes.tables().onlyDrops();
      // This is the point of no return. If it fails, so does the store.
      if (onlyDrops) {
        database.checkpointDropping(change);
      } else {
        database.checkpointWith(change);
      }
      apply(edited);
      if (onlyDrops) {
        database.reclaimDropped();
      }
    } finally {
      database.checkpointLock.unlock();
    }
  }

  /** It comes after the guard, or a snapshot and the commits behind it would wait for each page. */
  private void retireReplaced() {
    try {
      if (writes.changesTables()) {
        writes.tables().retireReplaced();
      }
    } catch (RuntimeException | Error e) {
      database.health.tornBy = e;
      throw database.health.refusal();
    }
  }

  /**
   * A store that follows a log applies one change of the catalog at a time, and that log has it.
   */
  private void applyUnlogged() {
    database.requireWritable(); // The store may have been tied to its log just now.
    database.health.check();
    apply(writes.tables().editedCatalog(database.catalog()));
  }

  private void apply(Catalog edited) {
    try {
      database.pager.write(() -> applyWithCatalog(edited));
    } catch (RuntimeException | Error e) {
      database.health.tornBy = database.health.tornBy == null ? e : database.health.tornBy;
      throw database.health.refusal();
    }
    retireReplaced();
  }

  private void applyWithCatalog(Catalog edited) {
    try {
      writes.apply(database);
      database.publish(edited);
    } catch (RuntimeException | Error e) {
      database.health.tornBy = e; // It is set inside the guard, so that no snapshot comes first.
      throw e;
    }
  }
}
