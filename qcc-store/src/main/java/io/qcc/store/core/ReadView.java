package io.qcc.store.core;

import io.qcc.store.core.UndoLog.Undo;
import io.qcc.store.sync.Latch;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Lets a short query read live tables as they were at one instant, while commits go on. It pauses
 * none and freezes no page. Instead the query undoes, for itself, the later commits that it finds
 * in an {@link UndoLog}. {@link ReadViews} says which instant that is. Confined to one thread.
 */
public final class ReadView implements AutoCloseable {
  /** What must open before anybody is told of what the view shows. */
  public final Latch flush;

  private final UndoLog log;
  private final Undo start;

  // A record is not undone if the log had it when the view was opened, and it is of this group of
  // the write-ahead log or an earlier one.
  private final long shownBytes;
  private final long lastShownGroup;

  private final Runnable closer;
  private boolean closed;

  /** Thrown to the reader of a view whose log has been lost, which must start over. */
  public static final class Lost extends RuntimeException {
    private static final long serialVersionUID = 1;

    private Lost() {
      super(null, null, false, false);
    }
  }

  ReadView(UndoLog log, Undo start, Undo end, long lastShownGroup, Latch flush, Runnable closer) {
    this.log = log;
    this.start = start;
    this.shownBytes = end.logBytes;
    this.lastShownGroup = lastShownGroup;
    this.flush = flush;
    this.closer = closer;
  }

  /** Returns what comes before the first record. */
  public Undo start() {
    return start;
  }

  /** Returns the next record to undo, or null if there is none as of after the caller's reads. */
  public @Nullable Undo after(Undo record) {
    // The reads of the rows must not move below this one. It pairs with the fence in beforeCommit.
    VarHandle.acquireFence();
    Undo next = record.next;
    while (next != null && next.logBytes <= shownBytes && next.commit.group <= lastShownGroup) {
      next = next.next;
    }
    requireValid();
    return next;
  }

  /**
   * Whether it is certain to show the tables of an earlier view as that did. What a view shows
   * follows from its log, its place there and its group, and a log misses no commit until it is
   * lost.
   */
  public boolean showsTheSameAs(ReadView earlier) {
    return log == earlier.log
        && shownBytes == earlier.shownBytes
        && lastShownGroup == earlier.lastShownGroup
        && !log.lost;
  }

  public void requireValid() {
    if (closed || log.lost) {
      throw new Lost();
    }
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      closer.run();
    }
  }
}
