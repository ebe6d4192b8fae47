package io.qcc.engine;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The walks that one claim has yet to finish, each as the entry that it is to meet next. */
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

  /** Removes and returns the walk that was added last, or null. */
  @Nullable Entry poll() {
    if (count == 0) {
      return null;
    }
    Entry entry = entries[--count];
    entries[count] = null;
    return entry;
  }

  void clear() {
    while (count > 0) {
      entries[--count] = null;
    }
  }
}
