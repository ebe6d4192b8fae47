package io.qcc.engine;

import io.qcc.api.Keys;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * One key of one claim, in that key's queue. Entries are never reused, so a CAS cannot mistake a
 * new entry for an old one (the ABA problem).
 */
final class Entry {
  private static final VarHandle PREV =
      VarHandles.field(MethodHandles.lookup(), "prev", Entry.class);

  final Claim owner;
  final long key;

  final Mode mode;

  /**
   * The next older entry. Set before the push; afterwards any walker may move it past DONE ones.
   */
  @SuppressWarnings("UnusedVariable") // read through PREV
  private @Nullable Entry prev;

  enum Mode {
    READ,
    WRITE,
    /** The one entry of a claim that has no keys. */
    NO_KEY
  }

  Entry(Claim owner, long key, Mode mode, @Nullable Entry prev) {
    this.owner = owner;
    this.key = key;
    this.mode = mode;
    this.prev = prev;
  }

  boolean conflictsWith(Keys keys) {
    int index = mode == Mode.NO_KEY ? -1 : keys.positionOf(key);
    return index >= 0 && (mode == Mode.WRITE || keys.isWriteAt(index));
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
