package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * One key of one claim, in that key's queue. Entries are never reused, so a CAS cannot mistake a
 * new entry for an old one (the ABA problem).
 */
sealed class Entry permits RangeEntry {
  /** The fewest pushes between two sweeps of a list. */
  private static final int MIN_CREDIT = 16;

  private static final int PUSHES_PER_STEP = 3;

  private static final VarHandle PREV =
      VarHandles.field(MethodHandles.lookup(), "prev", Entry.class);

  /** Stands for the end of a list in {@link #pastRun}. */
  private static final Entry END = new Entry(new Claim(null, KeyDetails.NONE), 0, Mode.NONE, null);

  final Claim owner;
  final long key;

  /** NONE for an entry that stands for no single key. */
  final Mode mode;

  /**
   * The next older entry. Set before the push; afterwards any walker may move it past DONE ones.
   */
  @SuppressWarnings("UnusedVariable") // read through PREV
  private @Nullable Entry prev;

  /**
   * Null, or an older entry such that all in between are DONE or have this key and mode. Entries
   * are added only at the head, so that stays true, and any walker may set it.
   */
  private volatile @Nullable Entry pastRun;

  /**
   * How many more entries may be pushed on this one before the list is swept. It is read and
   * written with no ordering, since a stale value only moves a sweep.
   */
  private int credit;

  Entry(Claim owner, long key, Mode mode, @Nullable Entry prev) {
    this.owner = owner;
    this.key = key;
    this.mode = mode;
    this.prev = prev;
    this.credit = prev == null ? MIN_CREDIT : prev.credit - 1;
  }

  /**
   * Returns the entry on which to push, given a list's head. Not every list is walked to its end,
   * so this sweeps one that may have grown fourfold, which costs each push a constant on average.
   */
  static @Nullable Entry baseForPush(@Nullable Entry head) {
    Entry live = firstLive(head);
    if (live != null && live.credit <= 0) {
      live.sweep();
    }
    return live;
  }

  /** Returns the first entry from {@code entry} on whose owner is not DONE. */
  static @Nullable Entry firstLive(@Nullable Entry entry) {
    Entry live = entry;
    while (live != null && live.owner.isDone()) {
      live = (Entry) PREV.getAcquire(live);
    }
    return live;
  }

  /**
   * Walks from this entry, and returns the first that is live and in conflict with a claim. It
   * returns null at the end of the list, and at an entry of that claim, whose own walk goes on from
   * there.
   */
  @Nullable Entry firstRival(Claim own, DeclaredKeys keys, KeyDetails details) {
    Entry ahead = this;
    while (ahead != null && ahead.owner != own) {
      if (!ahead.mode.conflictsWith(keys.modeOf(ahead.key))) {
        ahead = ahead.firstPastRun();
      } else if (ahead.owner.isDone()) {
        ahead = ahead.livePrev();
      } else {
        return ahead;
      }
    }
    return null;
  }

  /** Describes the conflict between this entry and a claim for which it is a rival. */
  Conflict conflictWith(KeyDetails details) {
    return new Conflict(owner, key, null, null);
  }

  /**
   * Unlinks every DONE entry behind this one. Each live one gets new credit, since any of them may
   * become the head.
   */
  void sweep() {
    int live = 0;
    for (Entry entry = this; entry != null; entry = entry.livePrev()) {
      live++;
    }
    for (Entry entry = this; entry != null; entry = entry.livePrev()) {
      entry.grantCredit(live--);
      if (entry.pastRun != null) {
        entry.pastRun = null; // it may keep DONE entries alive
      }
    }
  }

  /** Allows a few pushes before the next sweep for each step that a sweep from here costs. */
  final void grantCredit(long cost) {
    credit = (int) Math.min(Integer.MAX_VALUE, Math.max(MIN_CREDIT, PUSHES_PER_STEP * cost));
  }

  /** Returns this entry if its owner is not DONE, and otherwise as {@link #livePrev}. */
  final @Nullable Entry orLivePrev() {
    return owner.isDone() ? livePrev() : this;
  }

  /** Returns the next older entry whose owner is not DONE, and unlinks those in between. */
  final @Nullable Entry livePrev() {
    // Once an entry is unlinked, this link is the only happens-before path to its owner's writes:
    // the acquire pairs with the release below.
    Entry linked = (Entry) PREV.getAcquire(this);
    Entry live = firstLive(linked);
    if (live != linked) {
      PREV.setRelease(this, live);
    }
    return live;
  }

  /**
   * Returns the next live entry that differs from this one in key or mode. A long run of equal
   * ones, such as the crowds that rivals have closed before they gave up, is thus passed in one
   * step.
   */
  private @Nullable Entry firstPastRun() {
    Entry next = livePrev();
    if (next == null || next.key != key || next.mode != mode) {
      return next;
    }
    Entry at = this;
    do {
      Entry known = at.pastRun;
      at = known == null ? at.livePrev() : known == END ? null : firstLive(known);
    } while (at != null && at.key == key && at.mode == mode);
    Entry found = at == null ? END : at;
    if (pastRun != found) {
      pastRun = found;
    }
    return at;
  }
}
