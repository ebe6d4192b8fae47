package io.qcc.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A side table that lets a seat name a claim and a span by one small number, so that taking a seat
 * needs no allocation and no write barrier of the garbage collector.
 *
 * <p>A claim takes a <i>lane</i>: a row of <i>slots</i>, in each of which it writes one of its
 * spans. The number of a slot thus leads both to a span and to the claim that owns the lane. The
 * claim frees the lane only once it is DONE and has left its seats, so a seat never names a slot of
 * a lane's former owner.
 */
final class Lanes extends Padded {
  static final int NO_LANE = -1;

  /** The most spans that one claim can seat. */
  static final int SLOTS = 248;

  private static final VarHandle ROWS = MethodHandles.arrayElementVarHandle(long[].class);
  private static final VarHandle OWNERS = MethodHandles.arrayElementVarHandle(Claim[].class);
  private static final int PROBES = 4;

  /**
   * The length of a lane's row. The slots come first. The next cache line counts the turns that the
   * lane's owners have had.
   */
  private static final int ROW = 256;

  /** Keeps each lane's owner in a cache line of its own. */
  private static final int OWNER_STRIDE = 32;

  /** Only a lane's owner writes its row. */
  private final long[] rows;

  /**
   * Each lane's owner, or null. A claim takes a lane by CAS, and frees it by a release store that
   * the next owner's CAS acquires.
   */
  private final @Nullable Claim[] owners;

  private final int count;

  /** Makes {@code count} lanes, which must be zero or a power of two. */
  Lanes(int count) {
    this.rows = new long[(count + 1) * ROW];
    this.owners = new Claim[(count + 2) * OWNER_STRIDE];
    this.count = count;
  }

  /**
   * Takes the lane that the thread had last, or one of the next few. Returns NO_LANE if they are
   * all taken.
   */
  int take(Claim claim, ThreadContext context) {
    for (int probe = 0; probe < Math.min(PROBES, count); probe++) {
      int lane = context.laneHint & (count - 1);
      // A CAS that fails takes the cache line too, and in a crowd every lane is taken.
      if ((Claim) OWNERS.getOpaque(owners, ownerIndex(lane)) == null
          && OWNERS.compareAndSet(owners, ownerIndex(lane), null, claim)) {
        return lane;
      }
      context.laneHint++;
    }
    return NO_LANE;
  }

  /** Writes a span in one of a lane's slots, and returns that slot's number. */
  int write(int lane, int index, long span) {
    int slot = firstSlot(lane) + index;
    // This pairs with the acquire in spanIn: whoever reads the new span also sees that the lane's
    // former owner is DONE.
    ROWS.setRelease(rows, slot, span);
    return slot;
  }

  void countTurn(int lane) {
    int turns = firstSlot(lane) + SLOTS;
    ROWS.setOpaque(rows, turns, rows[turns] + 1);
  }

  void free(int lane) {
    OWNERS.setRelease(owners, ownerIndex(lane), null);
  }

  long spanIn(int slot) {
    return (long) ROWS.getAcquire(rows, slot);
  }

  @Nullable Claim ownerOf(int slot) {
    return (Claim) OWNERS.getAcquire(owners, ownerIndex(slot / ROW - 1));
  }

  long turns() {
    return IntStream.range(0, count)
        .mapToLong(lane -> (long) ROWS.getOpaque(rows, firstSlot(lane) + SLOTS))
        .sum();
  }

  /**
   * The array's first row stays unused. Every bounds check reads the array's length, which would
   * otherwise share a cache line with slots that are being written.
   */
  private static int firstSlot(int lane) {
    return (lane + 1) * ROW;
  }

  private static int ownerIndex(int lane) {
    return (lane + 1) * OWNER_STRIDE;
  }
}
