package io.qcc.epoch;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The table of the readers' slots, which writers scan without a lock. From time to time the table
 * is rebuilt without the slots of threads that have ended, so its size follows the number of live
 * readers. Not final, so that tests can cut a grace period short.
 *
 * <p>Its lock is a monitor, which the JVM releases even for a thread that has run out of stack.
 */
class ReaderRegistry {
  private static final int MIN_CAPACITY = 8;

  /**
   * It is filled from the front, and replaced, only under the lock. A slot is in the table before
   * its first announcement, so a scan that misses it came before that announcement.
   */
  private volatile AtomicReferenceArray<@Nullable ReaderSlot> table =
      new AtomicReferenceArray<>(MIN_CAPACITY);

  private int count;

  /**
   * Each thread's slot for guards. A pool may clear a thread's thread locals after each task, and
   * this lets the thread find its slot again.
   */
  private IdentityHashMap<Thread, ReaderSlot> byThread = new IdentityHashMap<>();

  /** Returns the owner of the calling thread's slot for guards, if it has one. */
  final synchronized @Nullable Object ownerForCurrentThread() {
    ReaderSlot slot = byThread.get(Thread.currentThread());
    return slot == null ? null : slot.owner;
  }

  final synchronized void add(ReaderSlot slot) {
    assert slot.thread == Thread.currentThread() && slot.epoch == ReaderSlot.IDLE;
    if (count == table.length()) {
      rebuild();
    }
    table.set(count, slot);
    // Count the slot only once it is stored, since a gap would hide the later slots from a scan.
    count++;
    remember(slot, byThread);
  }

  /** Returns the lowest epoch that a live thread announces, or {@code limit} if that is lower. */
  long oldestEpoch(long limit) {
    AtomicReferenceArray<@Nullable ReaderSlot> slots = table;
    long oldest = limit;
    for (int i = 0; i < slots.length(); i++) {
      ReaderSlot slot = slots.get(i);
      if (slot == null) {
        break;
      }
      long epoch = slot.epoch;
      if (epoch < oldest && slot.thread.isAlive()) {
        oldest = epoch;
      }
    }
    return oldest;
  }

  /** Visits the live readers that announce an epoch below the ticket. */
  final void forEachBehind(long ticket, BiConsumer<ReaderSlot, ReaderSlot.Lag> visitor) {
    AtomicReferenceArray<@Nullable ReaderSlot> slots = table;
    for (int i = 0; i < slots.length(); i++) {
      ReaderSlot slot = slots.get(i);
      long epoch = slot == null ? ReaderSlot.IDLE : slot.epoch;
      if (slot != null && epoch < ticket && slot.thread.isAlive()) {
        visitor.accept(slot, slot.lagAt(epoch));
      }
    }
  }

  final int capacity() {
    return table.length();
  }

  /**
   * Drops the slots of closed readers and ended threads. Otherwise scans would stay slow after a
   * burst of threads.
   */
  final synchronized void rebuild() {
    List<ReaderSlot> kept = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      ReaderSlot slot = table.get(i);
      if (slot != null && !slot.closed && slot.thread.isAlive()) {
        kept.add(slot);
      }
    }
    ReaderSlot[] room = new ReaderSlot[Math.max(MIN_CAPACITY, 2 * kept.size())];
    IdentityHashMap<Thread, ReaderSlot> owners = new IdentityHashMap<>();
    kept.forEach(slot -> remember(slot, owners));
    int size = kept.size();
    // Nothing can fail once the first of these is assigned.
    table = new AtomicReferenceArray<>(kept.toArray(room));
    count = size;
    byThread = owners;
  }

  private static void remember(ReaderSlot slot, IdentityHashMap<Thread, ReaderSlot> owners) {
    if (slot.hook == null) {
      owners.put(slot.thread, slot);
    }
  }
}
