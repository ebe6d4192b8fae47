package io.qcc.engine;

import io.qcc.api.Keys;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * For each queue, a 64-bit count of the writers that have had their turn.
 *
 * <p>A writer advances the counts after its writes and before it is DONE. A reader that noted a
 * count after the advance therefore sees all those writes. One that noted it before finds it
 * changed when its own turn comes.
 *
 * <p>The counts exist only from the first snapshot on, so that a scheduler that takes none does not
 * pay for them. A writer writes, fences, and looks for the counts. A reader makes the counts,
 * fences, and reads. So if the writer misses the counts, the reader sees its writes.
 */
final class VersionCounters extends Padded {
  private static final VarHandle COUNTS =
      VarHandles.field(MethodHandles.lookup(), "counts", AtomicLongArray.class);

  private final Queues queues;

  /** Null until the first snapshot, which sets it by CAS. */
  private volatile @Nullable AtomicLongArray counts;

  VersionCounters(Queues queues) {
    this.queues = queues;
  }

  /** Advances the count of each queue in which a transaction has written a key. */
  void advance(Places places) {
    VarHandle.fullFence(); // keeps the body's stores ahead of the load of the counts
    AtomicLongArray present = counts;
    if (present != null) {
      // Atomic, since writers of different keys can hold one queue at once.
      places.countWrites(present);
    }
  }

  /**
   * Returns the sum of the counts of the keys' queues. Counts only rise, so an unchanged sum means
   * that none has changed.
   */
  long sum(Keys keys) {
    AtomicLongArray present = counts;
    while (present == null) {
      COUNTS.compareAndSet(this, null, new AtomicLongArray(queues.count()));
      present = counts;
    }
    VarHandle.fullFence(); // keeps the caller's loads of data behind the making of the counts
    long sum = 0;
    for (int index = 0; index < keys.size(); index++) {
      sum += present.get(queues.queueOf(keys.idAt(index)));
    }
    return sum;
  }
}
