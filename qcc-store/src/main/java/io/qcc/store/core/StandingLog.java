package io.qcc.store.core;

import java.util.concurrent.atomic.AtomicIntegerArray;

/**
 * An {@link UndoLog} that stays open from one view to the next, with the count of its views.
 * Thread-safe.
 *
 * <p>It takes new views until it is <i>retired</i>, and ends when the last of them has closed. A
 * view counts itself and then reads the flag; retiring sets the flag and then reads the counts. So
 * either the view stays out, or it is counted. Only progress rests on this: a log that ended too
 * early would be lost to its views, and they would start over.
 */
final class StandingLog {
  /** This many commits in a row with no new view cost about as much as opening a log. */
  static final int MAX_IDLE_COMMITS = 16;

  private static final int STRIPES =
      Integer.highestOneBit(Math.min(64, 4 * Runtime.getRuntime().availableProcessors()));

  /** The counts lie 128 bytes apart, so that readers write to no cache line in common. */
  private static final int SPACING = 32;

  final UndoLog log;

  private final AtomicIntegerArray views = new AtomicIntegerArray((STRIPES + 1) * SPACING);
  private volatile boolean retired;

  /** The commits since the last view was opened. It is a hint, and needs no ordering. */
  private int idleCommits;

  StandingLog(ReadSet reads) {
    this.log = new UndoLog(reads, false);
  }

  /** Counts a view, and returns what to give to {@link #leave}. */
  int enter() {
    int stripe = (1 + ((int) Thread.currentThread().getId() & (STRIPES - 1))) * SPACING;
    views.getAndIncrement(stripe);
    if (idleCommits != 0) {
      idleCommits = 0;
    }
    return stripe;
  }

  /** Returns whether the log has ended with this view. */
  boolean leave(int stripe) {
    views.getAndDecrement(stripe);
    return retired && endIfUnused();
  }

  /** Whether a view that has entered may stay. Each can count on half of the log's room. */
  boolean takesViews() {
    return !retired && !log.lost && !log.isHalfFull();
  }

  /** Counts a commit, and returns whether the readers seem to have gone. */
  boolean isIdleAfterCommit() {
    return ++idleCommits > MAX_IDLE_COMMITS;
  }

  void retire() {
    retired = true;
    endIfUnused();
  }

  private boolean endIfUnused() {
    for (int i = 1; i <= STRIPES; i++) {
      if (views.get(i * SPACING) != 0) {
        return false;
      }
    }
    log.lost = true;
    return true;
  }
}
