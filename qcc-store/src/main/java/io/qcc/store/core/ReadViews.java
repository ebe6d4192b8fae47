package io.qcc.store.core;

import io.qcc.store.sync.Latch;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Opens {@link ReadView}s, and keeps the list of their {@link UndoLog}s. While that is empty, a
 * commit pays one read. Thread-safe. A view is of one of two kinds, and both show a state of the
 * serial order that has every commit which was acknowledged before the view was opened.
 *
 * <p>A view of the <i>newest</i> state starts at the end of the {@link StandingLog}. It shows the
 * commits that missed that log or lie before its start, which {@link UndoLog} shows to be a state,
 * and waits for those of them that are still being applied. An acknowledged commit is among them,
 * since it appended before it was applied. So while views are frequent, opening one takes no lock
 * and waits for no guard; and with no commits it writes to no shared cache line. A few commits with
 * no view between them retire the log, so rare readers cost the writers next to nothing. A view can
 * be lost for a table that only the log's other readers use. The log that is opened next starts
 * again from the tables of one reader.
 *
 * <p>Beside writers that state is never durable yet, so each reader would wait for a flush. A view
 * of the <i>durable</i> state therefore uses a shared log that was opened earlier, and undoes the
 * commits whose group of the write-ahead log is not durable, beside those that join the log after
 * its opening. What both rules leave is a state if each leaves one. The first rests on three facts:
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
 *
 * <p>That each view shows a state is not enough: of any two, one must show all that the other does,
 * or their readers could see two commits in opposite orders. So a commit that finds several logs,
 * or the shared one, reads its group and appends to them all under one lock. All logs then have one
 * order, in which the groups never fall, and every view shows a beginning of that order.
 */
public final class ReadViews {
  private static final UndoLog[] NONE = {};

  /** A commit searches the shared log's tables for each row that it changes. */
  private static final int MAX_SHARED_TABLES = 32;

  private final Database database;
  private final Runnable awaitWriters;

  /** It is a leaf, and no row is read under it. */
  private final Object appendLock = new Object();

  // These are replaced under this object's lock, and never changed in place.
  private volatile UndoLog[] open = NONE;
  private volatile @Nullable Shared shared;
  private volatile @Nullable StandingLog standing;

  /** The commits that missed the log are in {@code firstGroup}, or in earlier ones. */
  private record Shared(UndoLog log, long firstGroup) {}

  ReadViews(Database database) {
    this.database = database;
    this.awaitWriters = () -> database.pager.awaitWriters();
  }

  /**
   * Opens a view of either kind. In a store that follows a log it is the newest between two
   * entries, since the shared log could show half of one.
   *
   * @param checkStop throws to give up the wait for an entry
   */
  public ReadView open(ReadSet reads, boolean newest, Runnable checkStop) {
    if (database.logGate.followsLog()) {
      return database.logGate.betweenEntries(checkStop, () -> newest(reads));
    }
    return newest ? newest(reads) : acknowledged(reads);
  }

  /**
   * Opens a view of all commits that have been applied. Call it outside any guard. The caller must
   * then check that the tables have not been replaced in the meantime.
   */
  public ReadView newest(ReadSet reads) {
    StandingLog now = standing;
    if (now != null && now.log.readSet.covers(reads)) {
      int stripe = now.enter();
      if (now.takesViews()) {
        return viewOf(now, stripe);
      }
      leave(now, stripe);
    }
    return viewOfNewLog(now != null && now.takesViews() ? widened(now.log, reads) : reads);
  }

  /** Does as {@link #newest}, but leaves out the commits that are not durable yet, if it can. */
  public ReadView acknowledged(ReadSet reads) {
    if (database.pendingFlush().isOpen()) {
      ReadView view = newest(reads);
      if (view.flush.isOpen()) {
        return view;
      }
      view.close();
    }
    Shared now = shared;
    if (now != null && !now.log.lost && now.log.readSet.covers(reads)) {
      // The start is read first, since a reader that comes later may move it past our group.
      UndoLog.Undo start = now.log.start();
      long durable = database.log().durableGroup();
      if (durable >= now.firstGroup) {
        UndoLog.Undo end = now.log.end();
        start = now.log.awaitShown(start, end, durable, awaitWriters);
        return new ReadView(now.log, start, end, durable, Latch.SUCCEEDED, () -> {});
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
   * Lets a commit tell each log what it is about to change. The commit is past its point of no
   * return, so whatever fails here costs the log, and not the commit.
   *
   * @return what the commit must mark as applied, if anything
   */
  public UndoLog.@Nullable Commit beforeCommit(Consumer<UndoLog.Appender> teller) {
    UndoLog[] logs = open;
    UndoLog.Commit commit = null;
    try {
      commit = new UndoLog.Commit();
      if (logs.length == 1 && !logs[0].isReadByGroup) {
        gather(logs[0], commit, teller).append();
      } else {
        appendInOneOrder(logs, commit, teller);
      }
      for (UndoLog log : logs) {
        if (log.lost) {
          removeLost(); // The log must not keep a table that is being dropped.
        }
      }
    } catch (RuntimeException | VirtualMachineError e) {
      for (UndoLog log : logs) {
        log.lost = true;
      }
    }
    // The commit's writes must not be seen before its records, or before a log's loss.
    VarHandle.releaseFence();
    return commit;
  }

  private void appendInOneOrder(
      UndoLog[] logs, UndoLog.Commit commit, Consumer<UndoLog.Appender> teller) {
    UndoLog.Appender[] appenders = new UndoLog.Appender[logs.length];
    boolean hasRecords = false;
    for (int i = 0; i < logs.length; i++) {
      appenders[i] = gather(logs[i], commit, teller);
      hasRecords |= appenders[i].hasRecords();
    }
    if (!hasRecords) {
      return;
    }
    synchronized (appendLock) {
      commit.group = database.isDurable() ? database.log().latestGroup() : 0;
      for (UndoLog.Appender appender : appenders) {
        appender.append();
      }
    }
  }

  private UndoLog.Appender gather(
      UndoLog log, UndoLog.Commit commit, Consumer<UndoLog.Appender> teller) {
    retireIfIdle(log);
    UndoLog.Appender appender = log.new Appender(commit);
    if (!log.lost) {
      teller.accept(appender);
    }
    return appender;
  }

  private void retireIfIdle(UndoLog log) {
    StandingLog now = standing;
    if (now != null && now.log == log && now.isIdleAfterCommit()) {
      now.retire();
    }
  }

  /** A count that a failure leaves behind keeps the log only until it is full. */
  private ReadView viewOf(StandingLog source, int stripe) {
    UndoLog log = source.log;
    UndoLog.Undo start = log.start(); // It is read first, so that it cannot lie beyond the end.
    UndoLog.Undo end = log.end();
    log.awaitShown(start, end, Long.MAX_VALUE, awaitWriters);
    return viewFrom(end, source, stripe);
  }

  private ReadView viewFrom(UndoLog.Undo start, StandingLog source, int stripe) {
    return new ReadView(
        source.log,
        start,
        start,
        Long.MAX_VALUE,
        database.pendingFlush(),
        () -> leave(source, stripe));
  }

  private void leave(StandingLog source, int stripe) {
    if (source.leave(stripe)) {
      removeLost();
    }
  }

  /**
   * Others get the log only once the commits that missed it have been applied. If no other log is
   * in use, its first view shows just those, and so waits only once. Otherwise a view of that log
   * may have shown a later commit without one of those.
   */
  private ReadView viewOfNewLog(ReadSet reads) {
    StandingLog next = new StandingLog(reads);
    ReadView view = null;
    try {
      int stripe = next.enter();
      UndoLog.Undo start = next.log.start();
      boolean isOnlyLog = add(next.log);
      stand(next);
      view = isOnlyLog ? viewFrom(start, next, stripe) : viewOf(next, stripe);
      return view;
    } finally {
      if (view == null) {
        next.log.lost = true; // The next commit removes it.
      }
    }
  }

  private synchronized void stand(StandingLog next) {
    if (standing != null) {
      standing.retire();
    }
    standing = next;
    removeLost();
  }

  /** Returns what a log must cover to serve the readers of an older one too, if those are few. */
  private static ReadSet widened(UndoLog old, ReadSet reads) {
    return !old.lost && old.readSet.tableCount() < MAX_SHARED_TABLES
        ? old.readSet.union(reads)
        : reads;
  }

  /** Opens a shared log that serves the readers of the old one too. */
  private void share(ReadSet reads, @Nullable Shared old) {
    UndoLog log = new UndoLog(old == null ? reads : widened(old.log, reads), true);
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

  /**
   * Returns once each commit either has been applied, or will find the log.
   *
   * @return whether all earlier logs had been lost
   */
  private boolean add(UndoLog log) {
    boolean isOnlyLog = true;
    synchronized (this) {
      for (UndoLog other : open) {
        isOnlyLog &= other.lost;
      }
      UndoLog[] more = Arrays.copyOf(open, open.length + 1);
      more[open.length] = log;
      open = more;
    }
    database.pager.awaitWriters();
    return isOnlyLog;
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
    if (standing != null && standing.log.lost) {
      standing = null;
    }
  }
}
