package io.qcc.store.txn;

import io.qcc.store.core.UndoLog;
import io.qcc.store.table.LiveTable;
import org.jspecify.annotations.Nullable;

/** Tells an {@link UndoLog} of each row that a commit is about to change. */
final class UndoRecorder implements ChangeVisitor {
  private final UndoLog.Appender log;

  // An update comes once for each of its columns, and needs one record.
  private @Nullable LiveTable lastTable;
  private int lastRowId;

  UndoRecorder(UndoLog.Appender log) {
    this.log = log;
  }

  @Override
  public void insert(LiveTable table, int rowId, long[] cells, @Nullable Object[] objects, int at) {
    log.beforeWrite(table, rowId, false);
  }

  @Override
  public void update(
      LiveTable table, int rowId, int column, long[] cells, @Nullable Object[] objects, int at) {
    if (table != lastTable || rowId != lastRowId) {
      lastTable = table;
      lastRowId = rowId;
      log.beforeWrite(table, rowId, true);
    }
  }

  @Override
  public void delete(LiveTable table, int rowId) {
    log.beforeWrite(table, rowId, true);
  }
}
