package io.qcc.store.core;

import io.qcc.store.table.LiveTable;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Lets a short query read live tables as they were at one instant, while commits go on. It pauses
 * none and freezes no page. Instead, while it is open, each commit to its tables leaves it an undo
 * record of a row before changing that. One thread reads, and any may commit.
 *
 * <p>A commit reads the list of open views once, inside its guard and with its keys held, just
 * before it applies its changes. Opening a view adds it to that list, and then waits for the guards
 * that are open. So each commit is of one of two kinds:
 *
 * <ul>
 *   <li>It did not find the view. It has then been applied whole before the first read.
 *   <li>It found the view. It then records each row before it writes there, and the reader asks for
 *       the records after it has read a row. So the reader learns of every write that it has seen.
 * </ul>
 *
 * <p>The view shows exactly the first kind. That is a state of the serial order: of two commits
 * that conflict, the later reads the list after the earlier did, so if it missed the view, both
 * did. And it has every commit that had returned before the view was opened.
 *
 * <p>A view is <i>lost</i> when a commit replaces one of its tables, or cannot keep a record. That
 * is marked before the table's pages are retired, and the reader looks at the start of each guard,
 * so it never reads a page that has been released.
 */
public final class ReadView implements AutoCloseable {
  /** This bounds what a reader that has been descheduled costs the commits, and the heap. */
  static final int MAX_RECORDS = 1 << 14;

  private final ReadViews owner;
  private final LiveTable[] tables;
  private final int[][] columns;

  private final Undo start = new Undo(null, -1, null);

  // These are guarded by this.
  private Undo end = start;
  private int records;

  /** Set by a commit, or by closing. A commit's last resort is to assign it, with no call. */
  volatile boolean lost;

  /** Thrown to the reader of a view that has been lost, which must start over. */
  public static final class Lost extends RuntimeException {
    private static final long serialVersionUID = 1;

    private Lost() {
      super(null, null, false, false);
    }
  }

  /** What a row id held before a commit wrote there. */
  public static final class Undo {
    public final @Nullable LiveTable table;
    public final int rowId;

    /** As {@code valuesAndId} gives it, or null if there was no row. */
    public final @Nullable Object @Nullable [] oldRow;

    private volatile @Nullable Undo next;

    private Undo(@Nullable LiveTable table, int rowId, @Nullable Object @Nullable [] oldRow) {
      this.table = table;
      this.rowId = rowId;
      this.oldRow = oldRow;
    }
  }

  ReadView(ReadViews owner, LiveTable[] tables, int[][] columns) {
    this.owner = owner;
    this.tables = tables;
    this.columns = columns;
  }

  /** Returns what comes before the first record. */
  public Undo start() {
    return start;
  }

  /** Returns the next record, or null if there is none yet, as of after the caller's reads. */
  public @Nullable Undo after(Undo record) {
    // The reads of the rows must not move below this one. It pairs with the fence in beforeWrite.
    VarHandle.acquireFence();
    Undo next = record.next;
    requireValid();
    return next;
  }

  public void requireValid() {
    if (lost) {
      throw new Lost();
    }
  }

  @Override
  public void close() {
    lost = true;
    owner.removeLost();
  }

  /** Keeps what a row id holds. Only a commit that is about to write there calls this. */
  public void beforeWrite(LiveTable table, int rowId, boolean holdsRow) {
    int place = placeOf(table);
    if (place >= 0 && !lost) {
      append(new Undo(table, rowId, holdsRow ? table.valuesAndId(rowId, columns[place]) : null));
    }
    // The commit's writes must not be seen before the record, or before the view's loss.
    VarHandle.releaseFence();
  }

  /** Only a commit that is about to drop a table, or to put a fork in its place, calls this. */
  public void beforeReplacing(int tableId) {
    for (LiveTable table : tables) {
      if (table.id == tableId) {
        lost = true;
      }
    }
  }

  private synchronized void append(Undo record) {
    if (++records > MAX_RECORDS) {
      lost = true;
    } else {
      end.next = record;
      end = record;
    }
  }

  private int placeOf(LiveTable table) {
    for (int i = 0; i < tables.length; i++) {
      if (tables[i] == table) {
        return i;
      }
    }
    return -1;
  }
}
