package io.qcc.engine;

import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Region;
import io.qcc.api.keys.Space;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The queues in which ranges meet each other, and the single keys of their spaces. Spaces are
 * hashed to stripes, and each stripe has two lists: one for ranges, and one for single keys.
 *
 * <p>A claim pushes on one list, and then reads the head of the other. Both steps are sequentially
 * consistent, so of a range and a key at least one finds the other.
 *
 * <p>Single keys come here only once their stripe is <i>announced</i>. A claim reads the
 * announcements after it has pushed its keys on their own queues, and the first range announces
 * before it scans those queues. So a claim that misses the announcement is found by the scan, which
 * pushes an entry on its behalf. No range joins a stripe until a scan has ended.
 */
final class RangeQueues extends Padded {
  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
  private static final VarHandle ANNOUNCED = VarHandles.field(LOOKUP, "announced", long.class);
  private static final VarHandle READY = VarHandles.field(LOOKUP, "ready", long.class);

  private final Queues queues;

  private final RangeList[] rangeLists = new RangeList[Space.STRIPES];
  private final RangeList[] keyLists = new RangeList[Space.STRIPES];

  /** A bit for each stripe in which a range has been named. Bits are only ever set. */
  private volatile long announced;

  /** A bit for each stripe whose scan has ended, which publishes the entries that it pushed. */
  private volatile long ready;

  RangeQueues(Queues queues) {
    this.queues = queues;
    for (int stripe = 0; stripe < Space.STRIPES; stripe++) {
      rangeLists[stripe] = new RangeList(true);
      keyLists[stripe] = new RangeList(false);
    }
  }

  long announced() {
    return announced;
  }

  void announce(long stripes) {
    if ((stripes & ~announced) != 0) {
      ANNOUNCED.getAndBitwiseOr(this, stripes);
    }
  }

  /**
   * Pushes a claim's ranges and its keys of announced stripes, and adds the walks that it must
   * make. Call it after the keys are on their own queues.
   */
  void join(Claim own, KeyDetails details, Walks walks) {
    long withRanges = details.rangeStripes();
    if ((withRanges & ~ready) != 0) {
      prepare(withRanges & ~ready);
    }
    long withKeys = details.keyStripes() & announced;
    pushKeys(own, details, withKeys);
    for (long rest = withRanges; rest != 0; rest &= rest - 1) {
      int stripe = Long.numberOfTrailingZeros(rest);
      Region part = partIn(stripe, details.rangeRegion(), withRanges);
      walks.add(rangeLists[stripe].push(own, part));
      walks.add(keyLists[stripe].newestLive());
    }
    for (long rest = withKeys & ~withRanges; rest != 0; rest &= rest - 1) {
      walks.add(rangeLists[Long.numberOfTrailingZeros(rest)].newestLive());
    }
  }

  /** Drops the DONE entries at the heads of a claim's lists. It does not allocate. */
  void leave(KeyDetails details) {
    for (long rest = details.rangeStripes(); rest != 0; rest &= rest - 1) {
      rangeLists[Long.numberOfTrailingZeros(rest)].newestLive();
    }
    for (long rest = details.keyStripes() & announced; rest != 0; rest &= rest - 1) {
      keyLists[Long.numberOfTrailingZeros(rest)].newestLive();
    }
  }

  /** Visits each entry of ranges that is live throughout the call, and perhaps others. */
  void forEachLive(Consumer<Entry> visitor) {
    for (int stripe = 0; stripe < Space.STRIPES; stripe++) {
      for (Entry at = rangeLists[stripe].newestLive(); at != null; at = at.livePrev()) {
        visitor.accept(at);
      }
    }
  }

  /**
   * Adds a walk from the head of each list on which a claim with these details can have a rival.
   */
  void addWalks(KeyDetails details, Walks walks) {
    long withRanges = details.rangeStripes();
    for (long rest = (withRanges | details.keyStripes()) & announced; rest != 0; rest &= rest - 1) {
      walks.add(rangeLists[Long.numberOfTrailingZeros(rest)].newestLive());
    }
    for (long rest = withRanges; rest != 0; rest &= rest - 1) {
      walks.add(keyLists[Long.numberOfTrailingZeros(rest)].newestLive());
    }
  }

  /**
   * Announces stripes, and pushes the keys of the claims that may have missed that. Each thread
   * that finds a stripe not ready does all of this, so none waits for another.
   */
  private void prepare(long stripes) {
    announce(stripes);
    Set<Claim> found = new HashSet<>();
    queues.forEachLive(
        entry -> {
          KeyDetails details = entry.owner.details();
          if (details != null && (details.keyStripes() & stripes) != 0 && found.add(entry.owner)) {
            pushKeys(entry.owner, details, details.keyStripes() & stripes);
          }
        });
    READY.getAndBitwiseOr(this, stripes);
  }

  private void pushKeys(Claim owner, KeyDetails details, long stripes) {
    for (long rest = stripes; rest != 0; rest &= rest - 1) {
      int stripe = Long.numberOfTrailingZeros(rest);
      keyLists[stripe].push(owner, partIn(stripe, details.keyRegion(), details.keyStripes()));
    }
  }

  private static Region partIn(int stripe, Region region, long stripesOfRegion) {
    return Long.bitCount(stripesOfRegion) == 1 ? region : region.inStripe(stripe);
  }
}
