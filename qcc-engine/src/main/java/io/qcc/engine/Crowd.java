package io.qcc.engine;

import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A claim on behalf of many that share one key in one mode, which has one entry on the key's list
 * for them all. So joining costs the same however many they are, and so does waiting for them.
 *
 * <pre>
 * from             to        by
 * open             open      a claim that joins, by CAS
 * open             closed    a rival, by CAS, before it looks at the members
 * open or closed   ENDED     the last member to leave, by CAS; the crowd then becomes DONE
 * </pre>
 *
 * <p>Joining and closing update one word. So either a rival sees a member, or the member fails to
 * join, pushes an entry, and finds the rival. A crowd never starts and is never overtaken: only its
 * members are.
 */
final class Crowd extends Claim {
  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
  private static final VarHandle ROLL = VarHandles.field(LOOKUP, "roll", Roll.class);
  private static final VarHandle DEPARTED = VarHandles.field(LOOKUP, "departed", long.class);
  private static final Roll ENDED = new Roll(null, 0, false);
  private static final long UNKNOWN = -1;

  private volatile Roll roll;

  /** How many members have left. Each adds one after it is DONE, which publishes its writes. */
  private volatile long departed;

  /** Once it is closed, no member that has not started has a higher id. Any rival may set it. */
  private volatile long highestId = UNKNOWN;

  /**
   * The members at one moment.
   *
   * @param newest the head of their list, which links entries as a queue's list does
   * @param joined how many have ever joined
   */
  private record Roll(@Nullable Entry newest, long joined, boolean open) {
    boolean hasEnded() {
      return newest == null;
    }
  }

  Crowd(Claim founder, long key, Mode mode) {
    super(null, KeyDetails.NONE);
    this.roll = new Roll(new Entry(founder, key, mode, null), 1, true);
  }

  /** Adds a member, unless the crowd is no longer open. It makes no call after it has succeeded. */
  boolean tryJoin(Claim member, long key, Mode mode) {
    for (Roll seen = roll; seen.open; seen = roll) {
      Entry entry = new Entry(member, key, mode, Entry.baseForPush(seen.newest));
      if (ROLL.compareAndSet(this, seen, new Roll(entry, seen.joined + 1, true))) {
        return true;
      }
    }
    return false;
  }

  /** Refuses further members, and returns the newest that is not DONE, or null. */
  @Nullable Entry close() {
    for (Roll seen = roll; seen.open; seen = roll) {
      ROLL.compareAndSet(this, seen, new Roll(seen.newest, seen.joined, false));
    }
    return newestMember();
  }

  /** Returns the entry of the newest member that is not DONE, or null. */
  @Nullable Entry newestMember() {
    Entry newest = roll.newest;
    return newest == null ? null : newest.orLivePrev();
  }

  /** Returns about how many members it has. */
  long size() {
    return roll.joined - departed;
  }

  /**
   * Whether a rival could overtake no member of this closed crowd, and so may wait for it as a
   * whole. The members draw their ids first, since their entry is the older.
   */
  boolean isWhollyAheadOf(Claim rival, AtomicLong lastId) {
    assert !roll.open;
    long highest = highestId;
    if (highest == UNKNOWN) {
      highest = 0;
      for (Entry member = newestMember(); member != null; member = member.livePrev()) {
        if (!member.owner.isRunning()) {
          highest = Math.max(highest, member.owner.id(lastId));
        }
      }
      highestId = highest;
    }
    return highest == 0 || highest < rival.id(lastId);
  }

  /** Counts a member that is DONE. Call it once for each, and {@link #tryEnd} afterwards. */
  void countLeaving() {
    DEPARTED.getAndAdd(this, 1L);
  }

  /** Returns whether all members have left, in which case the caller must release the crowd. */
  boolean tryEnd() {
    for (Roll seen = roll; !seen.hasEnded(); seen = roll) {
      if (departed != seen.joined) {
        return false;
      }
      ROLL.compareAndSet(this, seen, ENDED);
    }
    return true;
  }

  @Override
  Claim representative() {
    Entry member = newestMember();
    return member == null ? this : member.owner;
  }
}
