package io.qcc.engine;

import io.qcc.api.Keys;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** One key of one claim, in that key's queue. Never reused: the collector rules out ABA. */
final class Entry {
  /** The position of the one entry of a claim that has no keys. */
  static final int NO_KEY = -1;

  private static final VarHandle PREV = Handles.field(MethodHandles.lookup(), "prev", Entry.class);

  final Claim owner;
  final long key;

  /** The key's position in its set, and in the lowest bit whether it is written. Keeps 32 bytes. */
  private final int positionAndMode;

  /**
   * The next older entry. Set before the push; afterwards any walker may move it past DONE ones.
   */
  @SuppressWarnings("UnusedVariable") // read through PREV
  private @Nullable Entry prev;

  Entry(Claim owner, long key, int position, boolean write, @Nullable Entry prev) {
    this.owner = owner;
    this.key = key;
    this.positionAndMode = position << 1 | (write ? 1 : 0);
    this.prev = prev;
  }

  int position() {
    return positionAndMode >> 1;
  }

  boolean isWrite() {
    return (positionAndMode & 1) != 0;
  }

  /** Returns the position of the key among {@code keys} that this entry conflicts with, or -1. */
  int conflictWith(Keys keys) {
    int position = position() == NO_KEY ? -1 : keys.positionOf(key);
    return position >= 0 && (isWrite() || keys.isWriteAt(position)) ? position : -1;
  }

  /** Returns the next older entry whose owner is not DONE, and unlinks those in between. */
  @Nullable Entry livePrev() {
    // Once an entry is unlinked, this link is the only happens-before path to its owner's writes:
    // the acquire pairs with the release below.
    Entry linked = (Entry) PREV.getAcquire(this);
    Entry live = firstLive(linked);
    if (live != linked) {
      PREV.setRelease(this, live);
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
}
