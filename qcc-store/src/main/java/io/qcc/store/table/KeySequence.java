package io.qcc.store.table;

import io.qcc.store.sqlstate.Obstacle;
import org.jspecify.annotations.Nullable;

/**
 * Generates the keys of one table. Its {@link LiveTable} shares it with each fork, so a draw stays
 * open when a fork takes the table's place. Thread-safe. Its monitor is a leaf.
 *
 * <p>It knows the <i>last key</i>, which is the greatest that a commit has used, and the <i>open
 * draws</i>, which are the keys that running transactions have taken. The next key is one above all
 * of those. Only the last key is stored, so a draw that ends with no commit leaves a gap only if a
 * later one has passed it, and reopening leaves none.
 *
 * <p>A key is <i>settled</i> if it is at most the last key, and is not an open draw. No draw will
 * ever have it, since the last key only rises. A draw ends after its commit has been applied, so if
 * a row was generated with a settled key, that row is in the table or has been deleted since.
 *
 * <p>A fork has one draw, which it {@linkplain #reopen moves} to each key that it takes. Statements
 * go on drawing meanwhile, with no key of the scheduler held. They get keys above that draw, and
 * the fork's next key is above theirs, so no key is given twice. The fork's earlier keys need no
 * draws: it holds the table, so no commit raises the last key past them before its own.
 */
public final class KeySequence {
  /** How many open draws {@link #isSettled} looks through before it answers no, which is safe. */
  private static final int MAX_DRAWS_SEARCHED = 64;

  /** Written under the monitor. */
  private volatile long last;

  /** Every key up to this one is settled. Written under the monitor. */
  private volatile long settledUpTo;

  // The open draws, linked in the order of their keys. Guarded by the monitor.
  private @Nullable Draw lowest;
  private @Nullable Draw highest;

  KeySequence(long last) {
    this.last = last;
    this.settledUpTo = last;
  }

  /** Returns the last key, or 0 if the table has never held a greater one. */
  public long last() {
    return last;
  }

  /** Returns the next key that is above the floor, and does not take it. */
  public synchronized long peek(long floor, Layout table) {
    long used = Math.max(Math.max(last, floor), highest == null ? 0 : highest.key);
    if (used == Long.MAX_VALUE) {
      throw Obstacle.KEYS_EXHAUSTED.of(
          table.name(), "Table " + table.name() + " has no key left to generate");
    }
    return used + 1;
  }

  /** Opens a draw with the next key that is above the floor. */
  public synchronized void open(Draw draw, long floor, Layout table) {
    draw.key = peek(floor, table);
    // Nothing is called from here on, so a full stack cannot leave the list half linked.
    draw.isOpen = true;
    draw.lower = highest;
    draw.higher = null;
    if (highest == null) {
      lowest = draw;
    } else {
      highest.higher = draw;
    }
    highest = draw;
  }

  /** Moves a draw, open or new, to the next key that is above both its own and the floor. */
  synchronized void reopen(Draw draw, long floor, Layout table) {
    end(draw);
    open(draw, Math.max(floor, draw.key), table);
  }

  /** Ends a draw, unless it is not open. If its commit is applied, that must come first. */
  public synchronized void end(Draw draw) {
    if (!draw.isOpen) {
      return;
    }
    draw.isOpen = false;
    if (draw.lower == null) {
      lowest = draw.higher;
    } else {
      draw.lower.higher = draw.higher;
    }
    if (draw.higher == null) {
      highest = draw.lower;
    } else {
      draw.higher.lower = draw.lower;
    }
    settle();
  }

  /** Notes a key that a commit uses. */
  public synchronized void advanceTo(long key) {
    if (key > last) {
      last = key;
      settle();
    }
  }

  /** A yes holds for good. For nearly every key of a row, this is one read of a field. */
  public boolean isSettled(long key) {
    return key <= settledUpTo || (key <= last && isBetweenDraws(key));
  }

  private synchronized boolean isBetweenDraws(long key) {
    Draw draw = lowest;
    for (int i = 0; draw != null && draw.key < key && i < MAX_DRAWS_SEARCHED; i++) {
      draw = draw.higher;
    }
    return draw == null || draw.key > key;
  }

  private void settle() {
    settledUpTo = lowest == null ? last : Math.min(last, lowest.key - 1);
  }

  /** One key that a transaction takes. The sequence's monitor guards its links. */
  public static final class Draw {
    private long key;
    private boolean isOpen;
    private @Nullable Draw lower;
    private @Nullable Draw higher;

    /** Only the thread that opened it may ask. */
    public long key() {
      return key;
    }
  }
}
