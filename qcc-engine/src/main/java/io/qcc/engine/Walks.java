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

  /** Adds a walk, unless there is nothing to meet but the claim's own entry. */
  void startAt(@Nullable Entry entry, Claim own) {
    if (entry != null && entry.owner != own) {
      if (count == entries.length) {
        entries = Arrays.copyOf(entries, Math.max(8, count * 2));
      }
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

  /** Makes the current walk go on from this entry. */
  void pauseAt(Entry entry) {
    entries[count - 1] = entry;
  }

  /** Removes the current walk, which has reached its end. */
  void finish() {
    entries[--count] = null;
  }

  void clear() {
    while (count > 0) {
      entries[--count] = null;
    }
  }
}
