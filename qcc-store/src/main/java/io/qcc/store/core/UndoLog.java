package io.qcc.store.core;

import io.qcc.store.table.LiveTable;
import io.qcc.store.value.Values;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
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
 *   <li>It found the log. It then records all its rows before it writes any, and a reader asks for
 *       the records after it has read a row. So the reader learns of every write that it has seen.
 * </ul>
 *
 * <p>A commit's records are appended in one step, so they lie together. A commit that depends on
 * another, by a key, a latch or a freed row id, comes after it in the log, since the other had
 * appended before it changed or let go of anything. So the commits up to the log's end at any
 * instant, with those that missed the log, make a state of the serial order.
 *
 * <p>A log is <i>lost</i> when a commit replaces one of its tables, or cannot keep a record. That
 * is marked before the table's pages are retired, and a reader looks at the start of each guard, so
 * it never reads a page that has been released.
 */
public final class UndoLog {
  /** This bounds the heap that a log keeps, and the work of commits for one that nobody reads. */
  static final long MAX_BYTES = 1 << 21;

  private static final int RECORD_BYTES = 64;
  private static final int SPINS = 256;

  private static final AtomicReferenceFieldUpdater<Undo, @Nullable Undo> NEXT =
      AtomicReferenceFieldUpdater.newUpdater(Undo.class, Undo.class, "next");

  final ReadSet readSet;

  /** Whether its views go by the commits' groups. The commits in other logs need have none. */
  final boolean isReadByGroup;

  /** Set by a commit, or by closing. A commit's last resort is to assign it, with no call. */
  volatile boolean lost;

  /** No reader that is still to come needs this record, or one before it. */
  private volatile Undo start = new Undo(new Commit(), null, -1, null);

  /** A commit's last record, from which the end is near. A race can only move it back. */
  private volatile Undo nearEnd = start;

  /** What the records of one commit share, in all logs. */
  public static final class Commit {
    /**
     * It is not acknowledged before this group of the write-ahead log is durable. It is set before
     * its records are linked in.
     */
    long group;

    /** The commit sets it after its last write, with no call. One that is torn never does. */
    public volatile boolean applied;

    Commit() {}
  }

  /** What a row id held before a commit wrote there. */
  public static final class Undo {
    final Commit commit;

    public final @Nullable LiveTable table;
    public final int rowId;

    /** As {@code valuesAndId} gives it, or null if there was no row. */
    public final @Nullable Object @Nullable [] oldRow;

    volatile @Nullable Undo next;

    /** The size of the log with its commit, and so its place. It is set before it is linked in. */
    long logBytes;

    private Undo(
        Commit commit, @Nullable LiveTable table, int rowId, @Nullable Object @Nullable [] oldRow) {
      this.commit = commit;
      this.table = table;
      this.rowId = rowId;
      this.oldRow = oldRow;
    }
  }

  /** Gathers the records of one commit. Confined to that commit's thread. */
  public final class Appender {
    private final Commit commit;
    private @Nullable Undo first;
    private @Nullable Undo last;
    private long bytes;

    Appender(Commit commit) {
      this.commit = commit;
    }

    /** Keeps what a row id holds, where the commit is about to write. */
    public void beforeWrite(LiveTable table, int rowId, boolean holdsRow) {
      int[] columns = readSet.columnsOf(table);
      if (columns == null || bytes > MAX_BYTES) {
        return;
      }
      @Nullable Object[] oldRow = holdsRow ? table.valuesAndId(rowId, columns) : null;
      Undo record = new Undo(commit, table, rowId, oldRow);
      bytes += RECORD_BYTES + (oldRow == null ? 0 : Values.bytesOf(oldRow));
      if (last == null) {
        first = record;
      } else {
        NEXT.lazySet(last, record);
      }
      last = record;
    }

    /** Notes that the commit is about to drop a table, or to put a fork in its place. */
    public void beforeReplacing(int tableId) {
      if (readSet.hasTable(tableId)) {
        lost = true;
      }
    }

    boolean hasRecords() {
      return first != null;
    }

    void append() {
      while (first != null && last != null) {
        Undo end = end();
        for (Undo record = first; record != null; record = record.next) {
          record.logBytes = end.logBytes + bytes;
        }
        if (last.logBytes > MAX_BYTES) {
          lost = true;
          return;
        } else if (NEXT.compareAndSet(end, null, first)) {
          nearEnd = last;
          return;
        }
      }
    }
  }

  UndoLog(ReadSet readSet, boolean isReadByGroup) {
    this.readSet = readSet;
    this.isReadByGroup = isReadByGroup;
  }

  Undo start() {
    return start;
  }

  /** Returns the last record, as of some instant during the call. */
  Undo end() {
    Undo last = nearEnd;
    for (Undo next = last.next; next != null; next = next.next) {
      last = next;
    }
    return last;
  }

  boolean isHalfFull() {
    return nearEnd.logBytes > MAX_BYTES / 2;
  }

  /**
   * Waits until the commits that a view shows have been applied. Those are the ones up to a record
   * that are in a group or an earlier one. It returns the last of the leading records that they
   * have, which no later reader undoes. A race can only move the start back, which costs a reader
   * those steps again.
   *
   * @param from the start, as it was before the end and the group were read
   * @param awaitWriters waits for the open guards, if a commit takes longer than a few spins
   */
  Undo awaitShown(Undo from, Undo end, long lastGroup, Runnable awaitWriters) {
    Undo leading = from;
    boolean allApplied = false;
    for (Undo previous = from; previous != end; ) {
      Undo record = Objects.requireNonNull(previous.next);
      if (record.commit.group <= lastGroup) {
        if (!allApplied && !isAppliedSoon(record.commit)) {
          awaitWriters.run();
          allApplied = true;
        }
        leading = leading == previous ? record : leading;
      }
      previous = record;
    }
    if (leading != from) {
      start = leading;
    }
    return leading;
  }

  /** A commit that outlasts the spins has most likely lost its processor, or waits for a page. */
  private static boolean isAppliedSoon(Commit commit) {
    for (int spins = 0; !commit.applied && spins < SPINS; spins++) {
      Thread.onSpinWait();
    }
    return commit.applied;
  }
}
