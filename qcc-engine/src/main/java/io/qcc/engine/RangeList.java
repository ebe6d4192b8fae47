package io.qcc.engine;

import io.qcc.api.keys.Region;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** A lock-free list of {@link RangeEntry}s, linked from the newest to the oldest. */
final class RangeList extends Padded {
  private static final VarHandle HEAD =
      VarHandles.field(MethodHandles.lookup(), "head", RangeEntry.class);

  /** Whether its entries stand for ranges, and not for single keys. */
  private final boolean ofRanges;

  /**
   * It changes only by CAS, to push an entry or to drop DONE ones. Its reads are volatile, since
   * one must not be reordered before a push on another list.
   */
  private volatile @Nullable RangeEntry head;

  RangeList(boolean ofRanges) {
    this.ofRanges = ofRanges;
  }

  /** Pushes an entry, and returns the next older one that was live, or null. */
  @Nullable Entry push(Claim owner, Region region) {
    while (true) {
      RangeEntry seen = head;
      RangeEntry base = (RangeEntry) Entry.baseForPush(seen);
      if (base != null) {
        base.summarizeIfDue();
      }
      if (HEAD.compareAndSet(this, seen, new RangeEntry(owner, region, ofRanges, base))) {
        return base;
      }
    }
  }

  /** Returns the newest entry whose owner is not DONE, and unlinks those before it. */
  @Nullable Entry newestLive() {
    RangeEntry seen = head;
    RangeEntry live = (RangeEntry) Entry.firstLive(seen);
    if (live != seen) {
      // If the CAS fails, the thread that changed the head has skipped the DONE entries instead.
      HEAD.compareAndSet(this, seen, live);
    }
    return live;
  }
}
