package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.Mode;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.BitSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A fixed table of lock-free queues, over which the keys are hashed. A key's queue consists of the
 * {@link Seats} of its bucket, and of a list for the claims that get no seat. A list links its
 * entries from the newest to the oldest.
 */
final class Queues extends Padded {
  private static final VarHandle HEADS = MethodHandles.arrayElementVarHandle(Entry[].class);
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;
  private static final int QUEUES_PER_BUCKET = 8;

  /** How many entries of a list are searched for a crowd, or tidied by a claim that cancels. */
  private static final int NEAR_THE_HEAD = 16;

  final Seats seats;

  /**
   * The newest entry of each list. A head changes only by CAS, to push an entry or to drop DONE
   * ones.
   */
  private final @Nullable Entry[] heads;

  Queues(int count, int laneCount) {
    seats = new Seats(Math.max(1, count / QUEUES_PER_BUCKET), new Lanes(laneCount));
    heads = new Entry[count];
  }

  /**
   * Maps a number to an index in a table whose size is a power of two. The high bits choose a
   * rotation of the table, and the low bits an index in it. So numbers that differ only in the low
   * bits never collide, and neighbours share cache lines, as the data that they stand for do.
   */
  static int spread(long number, int size) {
    long high = number & -size;
    return (int) (number + (((high ^ high >>> 32) * GOLDEN_RATIO) >>> 40)) & (size - 1);
  }

  int count() {
    return heads.length;
  }

  int queueOf(long key) {
    return spread(key, heads.length);
  }

  /** Pushes a new entry, linked past the DONE ones at the head. */
  Entry push(Claim owner, long key, Mode mode) {
    int queue = queueOf(key);
    while (true) {
      Entry head = head(queue);
      Entry entry = new Entry(owner, key, mode, Entry.baseForPush(head));
      // Publishes the entry with its prev already set: a walker never finds a queue cut short.
      if (HEADS.compareAndSet(heads, queue, head, entry)) {
        return entry;
      }
    }
  }

  /** Returns the newest entry of a list whose owner is not DONE, and unlinks those before it. */
  @Nullable Entry newestLive(int queue) {
    Entry head = head(queue);
    Entry live = Entry.firstLive(head);
    if (live != head) {
      // If the CAS fails, the thread that changed the head has skipped the DONE entries instead.
      HEADS.compareAndSet(heads, queue, head, live);
    }
    return live;
  }

  /**
   * Returns the newest entry on a key, if that is near the head of its list and has this mode.
   * Otherwise there is no crowd to join or to found, or joining one would pass a rival.
   */
  @Nullable Entry newestSharer(long key, Mode mode) {
    Entry entry = Entry.firstLive(head(queueOf(key)));
    for (int seen = 0; entry != null && seen < NEAR_THE_HEAD; seen++, entry = entry.livePrev()) {
      if (entry.key == key && entry.mode != Mode.NONE) {
        return entry.mode == mode ? entry : null;
      }
    }
    return null;
  }

  /** Unlinks the DONE entries near the head of a list. Pushes see to the others. */
  void tidy(int queue) {
    Entry live = newestLive(queue);
    for (int seen = 0; live != null && seen < NEAR_THE_HEAD; seen++) {
      live = live.livePrev();
    }
  }

  /**
   * Visits every entry that is live throughout the call, and perhaps others. In place of a crowd's
   * entry, it visits those of its members.
   */
  void forEachLive(Consumer<Entry> visitor) {
    seats.forEachLive(visitor);
    for (int queue = 0; queue < heads.length; queue++) {
      for (Entry entry = newestLive(queue); entry != null; entry = entry.livePrev()) {
        if (entry.owner instanceof Crowd crowd) {
          for (Entry member = crowd.newestMember(); member != null; member = member.livePrev()) {
            visitor.accept(member);
          }
        } else {
          visitor.accept(entry);
        }
      }
    }
  }

  /**
   * Adds a walk at each seat and each list on which a claim with these keys can have a rival. It
   * takes no place there.
   */
  void addWalks(DeclaredKeys keys, Walks walks) {
    BitSet walked = new BitSet(0);
    for (int index = 0; index < keys.size(); index++) {
      long key = keys.idAt(index);
      for (int nth = 0; nth < Seats.PER_BUCKET; nth++) {
        walks.add(seats.rivalOn(key, keys.modeBitsAt(index), nth));
      }
      int queue = queueOf(key);
      if (!walked.get(queue)) {
        walked.set(queue);
        walks.add(newestLive(queue));
      }
    }
  }

  private @Nullable Entry head(int queue) {
    // An acquire is not enough here: this read must not be reordered before the CAS that took a
    // seat.
    return (Entry) HEADS.getVolatile(heads, queue);
  }
}
