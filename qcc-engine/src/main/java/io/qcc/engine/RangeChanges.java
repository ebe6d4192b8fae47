package io.qcc.engine;

import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Region;
import io.qcc.api.keys.Space;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What versions are to single keys, for ranges: the regions of the last changes in each announced
 * stripe of {@link RangeQueues}. A claim records its change after its writes and before it is DONE.
 * A snapshot notes how many changes there have been, and is later compared with the newer ones.
 */
final class RangeChanges {
  /** A snapshot that is older than this many changes of one of its stripes is invalid. */
  static final int KEPT = 64;

  /** A larger region is recorded as unknown, so that it is not kept alive. */
  private static final int MAX_KEPT_SIZE = 256;

  private final Stripe[] stripes =
      Stream.generate(Stripe::new).limit(Space.STRIPES).toArray(Stripe[]::new);

  /** Records what a claim has changed. It does not allocate, and may be repeated. */
  void record(KeyDetails details, long announced) {
    if (details.rangeRegion().changesAny()) {
      record(details.rangeStripes(), details.rangeRegion());
    }
    if ((details.keyStripes() & announced) != 0) {
      record(details.changedKeyStripes() & announced, details.keyRegionIfMade());
    }
  }

  /** Returns the number of changes so far in each stripe of a set of keys, the lowest first. */
  long[] counts(KeyDetails details) {
    long rest = details.keyStripes() | details.rangeStripes();
    long[] counts = new long[Long.bitCount(rest)];
    for (int i = 0; rest != 0; rest &= rest - 1) {
      counts[i++] = stripes[Long.numberOfTrailingZeros(rest)].count;
    }
    return counts;
  }

  /** Whether a change since {@link #counts} may have been to what the set of keys observes. */
  boolean anySince(long[] counts, KeyDetails details) {
    long rest = details.keyStripes() | details.rangeStripes();
    for (int i = 0; rest != 0; rest &= rest - 1) {
      Stripe stripe = stripes[Long.numberOfTrailingZeros(rest)];
      long since = counts[i++];
      if (stripe.count != since && touches(stripe.changesSince(since), details)) {
        return true;
      }
    }
    return false;
  }

  private void record(long changed, @Nullable Region region) {
    Region kept = region == null || region.size() > MAX_KEPT_SIZE ? null : region;
    for (long rest = changed; rest != 0; rest &= rest - 1) {
      stripes[Long.numberOfTrailingZeros(rest)].add(kept);
    }
  }

  private static boolean touches(@Nullable Region[] changes, KeyDetails details) {
    for (Region change : changes) {
      if (change == null
          || change.changesWhatIsObservedBy(details.rangeRegion())
          || change.changesWhatIsObservedBy(details.keyRegion())) {
        return true;
      }
    }
    return false;
  }

  private static final class Stripe {
    /** A ring, in which null stands for a change that may have been anywhere. Guarded by this. */
    private final @Nullable Region[] last = new Region[KEPT];

    /** Written under this lock. Reading it acquires the writes of the changes that it counts. */
    volatile long count;

    synchronized void add(@Nullable Region change) {
      long next = count;
      last[(int) (next % KEPT)] = change;
      count = next + 1;
    }

    synchronized @Nullable Region[] changesSince(long since) {
      if (count - since > KEPT) {
        return new Region[] {null};
      }
      @Nullable Region[] changes = new Region[(int) (count - since)];
      for (int i = 0; i < changes.length; i++) {
        changes[i] = last[(int) ((since + i) % KEPT)];
      }
      return changes;
    }
  }
}
