package io.qcc.store.txn;

import io.qcc.store.core.Database;
import io.qcc.store.core.TableHandle;
import io.qcc.store.core.UndoLog;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Health;
import io.qcc.store.table.RedoRecords;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * All that a transaction has changed and not yet committed. Confined to one thread.
 *
 * <p>A table's rows are changed either as copies or in a fork, and never both ways, since the fork
 * takes the place of the state that the copies would be written to.
 *
 * <p>A new kind of change needs a field here, and a place in each of {@link #isEmpty}, {@link
 * #needsLog}, {@link #writeRedo}, {@link #apply} and {@link #clear}. One that a checkpoint may
 * commit belongs in {@link TableWriteSet} instead.
 */
final class WriteSet {
  final RowWriteSet rows = new RowWriteSet();

  /** It is made once, since a commit that is being applied must not find the heap full. */
  private final Consumer<UndoLog.Appender> teller = this::tell;

  /** Null until a whole table or the catalog is changed, which most transactions never do. */
  private @Nullable TableWriteSet tables;

  /** The positions of the caller's log that the commit marks as applied, if any. */
  private @Nullable PositionRange applied;

  /** If it is set, it runs just before the commit and with it, while other commits are paused. */
  @Nullable Runnable lastCheck;

  /** Returns the changes to whole tables, for one to be added or for a checkpoint to show. */
  TableWriteSet tables() {
    if (tables == null) {
      tables = new TableWriteSet();
    }
    return tables;
  }

  boolean changesTables() {
    return tables != null;
  }

  Collection<TableFork> forks() {
    return tables == null ? List.of() : tables.forks();
  }

  @Nullable TableFork forkOf(TableHandle table) {
    return tables == null ? null : tables.forkOf(table);
  }

  void markApplied(@Nullable PositionRange range) {
    applied = range;
  }

  boolean isEmpty() {
    return rows.isEmpty() && tables == null && applied == null;
  }

  /** Whether it has changes that only a checkpoint can make durable. */
  boolean needsCheckpoint() {
    return tables != null && tables.needsCheckpoint();
  }

  /** Whether it has changes that only the log can make durable. */
  boolean needsLog() {
    return !rows.isEmpty() || applied != null;
  }

  /** Writes the redo records of all changes. The new rows' ids must have been allocated. */
  void writeRedo(Encoder out) {
    rows.forEachChange(new ChangeVisitor.Logging(out));
    if (rows.usesIdentities()) {
      rows.generatedKeys().writeRedo(out);
    }
    if (tables != null) {
      tables.writeRedo(out);
    }
    if (applied != null) {
      RedoRecords.applied(out, applied.after(), applied.last());
    }
  }

  /** Makes all but the edits of the catalog visible. Call inside a guard for writing. */
  void apply(Database database) {
    assert database.pager.isWriting();
    UndoLog.Commit recorded =
        database.readViews.anyOpen() ? database.readViews.beforeCommit(teller) : null;
    rows.apply();
    if (rows.usesIdentities()) {
      rows.generatedKeys().apply();
    }
    if (tables != null) {
      tables.apply();
    }
    if (applied != null) {
      database.applied.add(applied.after(), applied.last());
    }
    if (recorded != null) {
      recorded.applied = true;
    }
  }

  /** Forgets all changes, and gives back the pages of the forks that were not committed. */
  void clear(Health health) {
    rows.clear();
    if (applied == null && tables == null && lastCheck == null) {
      return;
    }
    lastCheck = null;
    applied = null;
    TableWriteSet left = tables;
    tables = null; // This comes first, so that no failure can lead to a second discard.
    // The files of a torn store may already name a fork's pages, so those are left alone.
    if (left != null && health.tornBy == null) {
      left.discard();
    }
  }

  private void tell(UndoLog.Appender log) {
    rows.forEachChange(new UndoRecorder(log));
    if (tables != null) {
      tables.tell(log);
    }
  }

  /** The positions above {@code after}, up to and with {@code last}. */
  record PositionRange(long after, long last) {}
}
