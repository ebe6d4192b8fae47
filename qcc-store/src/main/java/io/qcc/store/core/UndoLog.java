package io.qcc.store.core;

import io.qcc.store.table.LiveTable;
import io.qcc.store.value.Values;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * What some columns of some tables held before the commits that came while it was open. Commits
 * append to it, and {@link ReadView}s read it, all on any threads.
 *
 * <p>A commit reads the list of open logs once, inside its guard and with its keys held, just
 * before it applies its changes. Opening a log adds it to that list, and then waits for the guards
 * that are open. So each commit is of one of two kinds:
 *
 * <ul>
 *   <li>It did not find the log. It has then been applied whole before the first read.
 *   <li>It found the log. It then records each row before it writes there, and a reader asks for
 *       the records after it has read a row. So the reader learns of every write that it has seen.
 * </ul>
 *
 * <p>A log is <i>lost</i> when a commit replaces one of its tables, or cannot keep a record. That
 * is marked before the table's pages are retired, and a reader looks at the start of each guard, so
 * it never reads a page that has been released.
 */
public final class UndoLog {
  /** This bounds the heap that a log keeps, and the work of commits for one that nobody reads. */
  static final long MAX_BYTES = 1 << 21;

  private static final int RECORD_BYTES = 64;

  final ReadSet readSet;

  /** Set by a commit, or by closing. A commit's last resort is to assign it, with no call. */
  volatile boolean lost;

  /** No reader that is still to come needs this record, or one before it. */
  private volatile Undo start = new Undo(0, null, -1, null);

  // These are guarded by this.
  private Undo end = start;
  private long bytes;

  /** What a row id held before a commit wrote there. */
  public static final class Undo {
    /** The commit is not acknowledged before this group of the write-ahead log is durable. */
    final long group;

    public final @Nullable LiveTable table;
    public final int rowId;

    /** As {@code valuesAndId} gives it, or null if there was no row. */
    public final @Nullable Object @Nullable [] oldRow;

    volatile @Nullable Undo next;

    private Undo(
        long group, @Nullable LiveTable table, int rowId, @Nullable Object @Nullable [] oldRow) {
      this.group = group;
      this.table = table;
      this.rowId = rowId;
      this.oldRow = oldRow;
    }
  }

  UndoLog(ReadSet readSet) {
    this.readSet = readSet;
  }

  /** Keeps what a row id holds. Only a commit that is about to write there calls this. */
  public void beforeWrite(long group, LiveTable table, int rowId, boolean holdsRow) {
    int[] columns = readSet.columnsOf(table);
    if (columns != null && !lost) {
      @Nullable Object[] oldRow = holdsRow ? table.valuesAndId(rowId, columns) : null;
      append(
          new Undo(group, table, rowId, oldRow),
          RECORD_BYTES + (oldRow == null ? 0 : Values.bytesOf(oldRow)));
    }
    // The commit's writes must not be seen before the record, or before the log's loss.
    VarHandle.releaseFence();
  }

  /** Only a commit that is about to drop a table, or to put a fork in its place, calls this. */
  public void beforeReplacing(int tableId) {
    if (readSet.hasTable(tableId)) {
      lost = true;
    }
  }

  Undo start() {
    return start;
  }

  /**
   * Passes the leading records of durable commits, which no later reader undoes, and returns the
   * last of them. A race can only move the start back, which costs a reader those steps again.
   */
  Undo skipUpTo(long durableGroup, Undo from) {
    Undo last = from;
    for (Undo next = last.next; next != null && next.group <= durableGroup; next = next.next) {
      last = next;
    }
    start = last;
    return last;
  }

  private synchronized void append(Undo record, long size) {
    bytes += size;
    if (bytes > MAX_BYTES) {
      lost = true;
    } else {
      end.next = record;
      end = record;
    }
  }
}
