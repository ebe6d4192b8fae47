package io.qcc.store.txn;

import io.qcc.store.disk.Encoder;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RedoRecords;
import org.jspecify.annotations.Nullable;

/**
 * Takes the changes to rows one at a time, to log them, apply them or measure them. A row's values
 * start at index {@code at} of the two arrays.
 */
interface ChangeVisitor {
  /** Writes each change to its table's pages. It must be used inside a guard for writing. */
  ChangeVisitor APPLYING =
      new ChangeVisitor() {
        @Override
        public void insert(
            LiveTable table, int rowId, long[] cells, @Nullable Object[] objects, int at) {
          table.insert(rowId, cells, objects, at);
        }

        @Override
        public void update(
            LiveTable table,
            int rowId,
            int column,
            long[] cells,
            @Nullable Object[] objects,
            int at) {
          table.write(rowId, column, cells, objects, at);
        }

        @Override
        public void delete(LiveTable table, int rowId) {
          table.delete(rowId);
        }
      };

  void insert(LiveTable table, int rowId, long[] cells, @Nullable Object[] objects, int at);

  void update(
      LiveTable table, int rowId, int column, long[] cells, @Nullable Object[] objects, int at);

  void delete(LiveTable table, int rowId);

  /** Writes the redo record of each change. */
  record Logging(Encoder out) implements ChangeVisitor {
    @Override
    public void insert(
        LiveTable table, int rowId, long[] cells, @Nullable Object[] objects, int at) {
      RedoRecords.insert(out, table, rowId, cells, objects, at);
    }

    @Override
    public void update(
        LiveTable table, int rowId, int column, long[] cells, @Nullable Object[] objects, int at) {
      RedoRecords.update(out, table, rowId, column, cells, objects, at);
    }

    @Override
    public void delete(LiveTable table, int rowId) {
      RedoRecords.delete(out, table, rowId);
    }
  }
}
