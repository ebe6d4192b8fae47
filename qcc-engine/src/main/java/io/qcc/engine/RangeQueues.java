package io.qcc.engine;

import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Region;
import io.qcc.api.keys.Space;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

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
  private static final VarHandle HEADS = MethodHandles.arrayElementVarHandle(RangeEntry[].class);

  /** Keeps each stripe's two heads in a cache line of their own. */
  private static final int STRIDE = 32;

  private final Queues queues;

  /** A head changes only by CAS, to push an entry or to drop DONE ones. */
  private final @Nullable RangeEntry[] heads = new RangeEntry[(Space.STRIPES + 1) * STRIDE];

  /** A bit for each stripe in which a range has been named. Bits are only ever set. */
  private volatile long announced;

  /** A bit for each stripe whose scan has ended, which publishes the entries that it pushed. */
  private volatile long ready;

  RangeQueues(Queues queues) {
    this.queues = queues;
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
      walks.add(push(own, stripe, part, true));
      walks.add(newestLive(indexOf(stripe, false)));
    }
    for (long rest = withKeys & ~withRanges; rest != 0; rest &= rest - 1) {
      walks.add(newestLive(indexOf(Long.numberOfTrailingZeros(rest), true)));
    }
  }

  /** Drops the DONE entries at the heads of a claim's lists. It does not allocate. */
  void leave(KeyDetails details) {
    for (long rest = details.rangeStripes(); rest != 0; rest &= rest - 1) {
      newestLive(indexOf(Long.numberOfTrailingZeros(rest), true));
    }
    for (long rest = details.keyStripes() & announced; rest != 0; rest &= rest - 1) {
      newestLive(indexOf(Long.numberOfTrailingZeros(rest), false));
    }
  }

  /** Visits each entry of ranges that is live throughout the call, and perhaps others. */
  void forEachLive(Consumer<Entry> visitor) {
    for (int stripe = 0; stripe < Space.STRIPES; stripe++) {
      for (Entry at = newestLive(indexOf(stripe, true)); at != null; at = at.livePrev()) {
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
      walks.add(newestLive(indexOf(Long.numberOfTrailingZeros(rest), true)));
    }
    for (long rest = withRanges; rest != 0; rest &= rest - 1) {
      walks.add(newestLive(indexOf(Long.numberOfTrailingZeros(rest), false)));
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
      push(owner, stripe, partIn(stripe, details.keyRegion(), details.keyStripes()), false);
    }
  }

  /** Pushes an entry, and returns the next older one that was live, or null. */
  private @Nullable RangeEntry push(Claim owner, int stripe, Region region, boolean ofRanges) {
    int index = indexOf(stripe, ofRanges);
    while (true) {
      RangeEntry head = head(index);
      RangeEntry base = (RangeEntry) Entry.baseForPush(head);
      if (base != null) {
        base.summarizeIfDue();
      }
      if (HEADS.compareAndSet(heads, index, head, new RangeEntry(owner, region, ofRanges, base))) {
        return base;
      }
    }
  }

  private @Nullable Entry newestLive(int index) {
    RangeEntry head = head(index);
    RangeEntry live = (RangeEntry) Entry.firstLive(head);
    if (live != head) {
      // If the CAS fails, the thread that changed the head has skipped the DONE entries instead.
      HEADS.compareAndSet(heads, index, head, live);
    }
    return live;
  }

  private @Nullable RangeEntry head(int index) {
    // This is volatile, since it must not be reordered before the push on the other list.
    return (RangeEntry) HEADS.getVolatile(heads, index);
  }

  private static Region partIn(int stripe, Region region, long stripesOfRegion) {
    return Long.bitCount(stripesOfRegion) == 1 ? region : region.inStripe(stripe);
  }

  private static int indexOf(int stripe, boolean ofRanges) {
    return (stripe + 1) * STRIDE + (ofRanges ? 0 : 1);
  }
}
