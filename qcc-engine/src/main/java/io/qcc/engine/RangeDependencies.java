package io.qcc.engine;

import io.qcc.api.keys.KeyDetails;
import java.util.ArrayList;
import java.util.List;

/**
 * The part of the {@link DependencyGraph} in which ranges follow ranges and single keys, and single
 * keys follow ranges. Guarded by the submitters' lock.
 *
 * <p>A range may overlap any number of earlier tasks, so it gets no edges. The tasks are put on two
 * lists, as claims are on {@link RangeQueues}, and each {@link SpaceTask} walks those behind it.
 * Single keys go there only when a range comes, so an executor that sees none pays little.
 */
final class RangeDependencies {
  private static final int MIN_PURGE_SIZE = 1024;

  private final RangeList ranges = new RangeList(true);
  private final RangeList keys = new RangeList(false);

  /** The tasks with single keys of spaces that have come since the last range, the oldest first. */
  private final List<Claim> unlisted = new ArrayList<>();

  private int purgeSize = MIN_PURGE_SIZE;

  /** Returns the walks on which a new task meets every earlier one that it conflicts with here. */
  Walks add(Claim own, KeyDetails details) {
    Walks walks = new Walks();
    if (details.rangeStripes() == 0) {
      walks.add(ranges.newestLive());
    } else {
      listKeys();
      walks.add(keys.newestLive());
      walks.add(ranges.push(own, details.rangeRegion()));
    }
    if (details.keyStripes() != 0) {
      if (unlisted.size() >= purgeSize) {
        unlisted.removeIf(Claim::isDone);
        purgeSize = Math.max(MIN_PURGE_SIZE, 2 * unlisted.size());
      }
      unlisted.add(own);
    }
    return walks;
  }

  /** Lets go of the lists if their tasks have ended, which otherwise only a range would notice. */
  void purge() {
    ranges.newestLive();
    keys.newestLive();
  }

  private void listKeys() {
    for (Claim earlier : unlisted) {
      KeyDetails details = earlier.details();
      if (details != null) {
        keys.push(earlier, details.keyRegion());
      }
    }
    unlisted.clear();
  }
}
