package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * For each queue, a 64-bit count of the writers and accumulators that have had their turn.
 *
 * <p>A writer advances the counts after its writes and before it is DONE. A reader that noted a
 * count after the advance therefore sees all those writes. One that noted it before finds it
 * changed when its own turn comes.
 *
 * <p>The counts exist only from the first snapshot on, so that a scheduler that takes none does not
 * pay for them. A writer writes, fences, and looks for the counts. A reader makes the counts,
 * fences, and reads. So if the writer misses the counts, the reader sees its writes.
 *
 * <p>The same holds for {@link RangeChanges}, and for the announcement of a stripe there.
 */
final class VersionCounters extends Padded {
  private static final VarHandle COUNTS =
      VarHandles.field(MethodHandles.lookup(), "counts", AtomicLongArray.class);

  private static final VarHandle RANGE_CHANGES =
      VarHandles.field(MethodHandles.lookup(), "rangeChanges", RangeChanges.class);

  private final Queues queues;
  private final RangeQueues ranges;

  /** Null until the first snapshot, which sets it by CAS. */
  private volatile @Nullable AtomicLongArray counts;

  /** Null until the first snapshot with a key space, which sets it by CAS. */
  private volatile @Nullable RangeChanges rangeChanges;

  VersionCounters(Queues queues, RangeQueues ranges) {
    this.queues = queues;
    this.ranges = ranges;
  }

  /** Advances the count of each queue in which a transaction has changed a key. */
  void advance(Places places, KeyDetails details) {
    VarHandle.fullFence(); // keeps the body's stores ahead of the load of the counts
    AtomicLongArray present = counts;
    if (present != null) {
      // Atomic, since writers of different keys can hold one queue at once.
      places.countChanges(present);
    }
    RangeChanges changes = details == KeyDetails.NONE ? null : rangeChanges;
    if (changes != null) {
      changes.record(details, ranges.announced());
    }
  }

  /** Makes the changes that can touch a set's ranges be recorded from now on. */
  void watchRanges(KeyDetails details) {
    ranges.announce(details.rangeStripes());
  }

  /** Returns the record of changes in key spaces, which the first call begins. */
  RangeChanges rangeChanges() {
    RangeChanges present = rangeChanges;
    while (present == null) {
      RANGE_CHANGES.compareAndSet(this, null, new RangeChanges());
      present = rangeChanges;
    }
    return present;
  }

  /**
   * Returns the sum of the counts of the observed keys' queues. Counts only rise, so an unchanged
   * sum means that none has changed.
   */
  long sum(DeclaredKeys keys) {
    AtomicLongArray present = counts;
    while (present == null) {
      COUNTS.compareAndSet(this, null, new AtomicLongArray(queues.count()));
      present = counts;
    }
    VarHandle.fullFence(); // keeps the caller's loads of data behind the making of the counts
    long sum = 0;
    for (int index = 0; index < keys.size(); index++) {
      if ((keys.modeBitsAt(index) & Mode.OBSERVES) != 0) {
        sum += present.get(queues.queueOf(keys.idAt(index)));
      }
    }
    return sum;
  }
}
