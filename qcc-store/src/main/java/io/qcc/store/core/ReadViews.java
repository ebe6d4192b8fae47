package io.qcc.store.core;

import io.qcc.store.sync.Latch;
import java.util.Arrays;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Opens {@link ReadView}s, and keeps the list of their {@link UndoLog}s. While that is empty, a
 * commit pays one read. Thread-safe. A view is of one of two kinds, and both show a state of the
 * serial order that has every commit which was acknowledged before the view was opened.
 *
 * <p>A view of the <i>newest</i> state has a log of its own, and shows the commits that missed that
 * log. Of two commits that conflict, the later reads the list after the earlier did, so if it
 * missed the log, both did.
 *
 * <p>Beside writers that state is never durable yet, so each reader would wait for a flush. A view
 * of the <i>durable</i> state therefore uses a shared log that was opened earlier, and undoes the
 * commits whose group of the write-ahead log is not durable. It rests on three facts:
 *
 * <ul>
 *   <li>A commit reads the newest group's number after its append, and before it lets go of its
 *       keys. So the numbers never fall from one commit to another that conflicts with it.
 *   <li>Whoever is shown a commit, its caller included, first waits for that group or a later one.
 *   <li>The shared log serves only once the commits that missed it are durable.
 * </ul>
 *
 * <p>The shared log is opened by the first reader that would have to wait. It ends by being lost,
 * at the latest when it is full, so commits stop paying for it soon after the readers have gone.
 */
public final class ReadViews {
  private static final UndoLog[] NONE = {};

  /** A commit searches the shared log's tables for each row that it changes. */
  private static final int MAX_SHARED_TABLES = 32;

  private final Database database;

  // These are replaced under this object's lock, and never changed in place.
  private volatile UndoLog[] open = NONE;
  private volatile @Nullable Shared shared;

  /** The commits that missed the log are in {@code firstGroup}, or in earlier ones. */
  private record Shared(UndoLog log, long firstGroup) {}

  ReadViews(Database database) {
    this.database = database;
  }

  /**
   * Opens a view of all commits that have been applied. Call it outside any guard. The caller must
   * then check that the tables have not been replaced in the meantime.
   */
  public ReadView newest(ReadSet reads) {
    UndoLog log = new UndoLog(reads);
    Runnable closer =
        () -> {
          log.lost = true;
          removeLost();
        };
    ReadView view = null;
    try {
      add(log);
      view = new ReadView(log, log.start(), -1, database.pendingFlush(), closer);
      return view;
    } finally {
      if (view == null) {
        log.lost = true; // The next commit removes it.
      }
    }
  }

  /** Does as {@link #newest}, but leaves out the commits that are not durable yet, if it can. */
  public ReadView acknowledged(ReadSet reads) {
    if (database.pendingFlush() == Latch.SUCCEEDED) {
      return newest(reads); // No commit of this store waits for the disk, or none has been made.
    }
    Shared now = shared;
    if (now != null && !now.log.lost && now.log.readSet.covers(reads)) {
      // The start is read first, since a reader that comes later may move it past our group.
      UndoLog.Undo start = now.log.start();
      long durable = database.log().durableGroup();
      if (durable >= now.firstGroup) {
        database.pager.awaitWriters(); // A commit can be durable before it has been applied.
        return new ReadView(
            now.log, now.log.skipUpTo(durable, start), durable, Latch.SUCCEEDED, () -> {});
      }
    } else if (!database.pendingFlush().isOpen()) {
      share(reads, now);
    }
    return newest(reads);
  }

  /** Whether a commit must call {@link #beforeCommit}. */
  public boolean anyOpen() {
    return open.length > 0;
  }

  /**
   * Lets a commit tell each log what it is about to change, and gives it the number of its group.
   * The commit is past its point of no return, so whatever fails here costs the log, and not the
   * commit.
   */
  public void beforeCommit(ObjLongConsumer<UndoLog> teller) {
    for (UndoLog log : open) {
      try {
        if (log.lost) {
          removeLost();
        } else {
          teller.accept(log, database.isDurable() ? database.log().latestGroup() : 0);
        }
      } catch (RuntimeException | VirtualMachineError e) {
        log.lost = true;
      }
    }
  }

  /** Opens a shared log that serves the readers of the old one too. */
  private void share(ReadSet reads, @Nullable Shared old) {
    boolean keepsOld =
        old != null && !old.log.lost && old.log.readSet.tableCount() < MAX_SHARED_TABLES;
    UndoLog log = new UndoLog(old != null && keepsOld ? old.log.readSet.union(reads) : reads);
    boolean replaced = false;
    try {
      add(log);
      replaced = replace(old, new Shared(log, database.log().latestGroup()));
    } finally {
      if (!replaced) {
        log.lost = true;
      }
    }
  }

  /** Fails if another reader has been faster, whose log will most likely do. */
  @SuppressWarnings("ReferenceEquality")
  private synchronized boolean replace(@Nullable Shared old, Shared next) {
    if (shared != null && shared != old) {
      return false;
    }
    if (old != null) {
      old.log.lost = true;
    }
    shared = next;
    return true;
  }

  /** Returns once each commit either has been applied, or will find the log. */
  private void add(UndoLog log) {
    synchronized (this) {
      UndoLog[] more = Arrays.copyOf(open, open.length + 1);
      more[open.length] = log;
      open = more;
    }
    database.pager.awaitWriters();
  }

  private synchronized void removeLost() {
    UndoLog[] kept = new UndoLog[open.length];
    int count = 0;
    for (UndoLog log : open) {
      if (!log.lost) {
        kept[count++] = log;
      }
    }
    open = count == 0 ? NONE : Arrays.copyOf(kept, count);
    Shared now = shared;
    if (now != null && now.log.lost) {
      shared = null;
    }
  }
}
