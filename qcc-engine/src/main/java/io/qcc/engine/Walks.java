package io.qcc.engine;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The walks that one claim has yet to finish. A walk goes through a queue towards its oldest entry,
 * and is stored as the entry that it is to look at next.
 */
final class Walks {
  private static final Entry[] NONE = {};

  private @Nullable Entry[] entries = NONE;
  private int count;

  /** Adds a walk among single keys, unless there is nothing to meet but the claim's own entry. */
  void startAt(@Nullable Entry entry, Claim own) {
    if (entry != null && entry.owner != own) {
      add(entry);
    }
  }

  /** Adds a walk, unless its list is empty. */
  void add(@Nullable Entry entry) {
    if (entry != null) {
      makeRoom();
      entries[count++] = entry;
    }
  }

  /**
   * Returns the next entry of the current walk, which is the one added last, or null if none is
   * left.
   */
  @Nullable Entry current() {
    return count == 0 ? null : entries[count - 1];
  }

  /** Makes the current walk go on from this entry, or removes it if it has reached its end. */
  void moveTo(@Nullable Entry entry) {
    entries[count - 1] = entry;
    if (entry == null) {
      count--;
    }
  }

  /**
   * Makes the current walk go through a crowd's members, and then on from {@code beyond}. If it
   * fails, nothing has changed.
   */
  void detour(Entry members, @Nullable Entry beyond) {
    makeRoom();
    moveTo(beyond);
    entries[count++] = members;
  }

  void clear() {
    while (count > 0) {
      entries[--count] = null;
    }
  }

  private void makeRoom() {
    if (count == entries.length) {
      entries = Arrays.copyOf(entries, Math.max(2, count * 2));
    }
  }
}
