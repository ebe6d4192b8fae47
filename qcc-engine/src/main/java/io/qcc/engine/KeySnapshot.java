package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;

/**
 * The versions that a transaction has noted of what it observes, for opportunistic execution.
 * Reused, and confined to one thread at a time.
 */
final class KeySnapshot {
  private static final long[] NO_COUNTS = {};

  private final VersionCounters versions;
  private boolean taken;

  // A set of keys only grows, so these tell whether anything has been declared since.
  private int declared;
  private int observed;

  private long sum;
  private KeyDetails details = KeyDetails.NONE;
  private long[] changeCounts = NO_COUNTS;

  KeySnapshot(VersionCounters versions) {
    this.versions = versions;
  }

  boolean isTaken() {
    return taken;
  }

  void take(DeclaredKeys keys) {
    clear();
    KeyDetails present = keys.details();
    if (present.hasSpaces()) {
      versions.watchRanges(present);
      changeCounts = versions.rangeChanges().counts(present);
      details = present;
    }
    sum = versions.sum(keys);
    declared = keys.size() + keys.rangeCount();
    observed = countObserved(keys);
    taken = true;
  }

  boolean isValid(DeclaredKeys keys) {
    return declared == keys.size() + keys.rangeCount()
        && observed == countObserved(keys)
        && sum == versions.sum(keys)
        && (details == KeyDetails.NONE || !versions.rangeChanges().anySince(changeCounts, details));
  }

  void clear() {
    taken = false;
    if (details != KeyDetails.NONE) {
      details = KeyDetails.NONE;
      changeCounts = NO_COUNTS;
    }
  }

  private static int countObserved(DeclaredKeys keys) {
    int count = 0;
    for (int index = 0; index < keys.size(); index++) {
      count += keys.modeBitsAt(index) & Mode.OBSERVES;
    }
    return count;
  }
}
