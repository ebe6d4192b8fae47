package io.qcc.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Lets a seat name a claim and a span by one small number, with no allocation and no write barrier.
 *
 * <p>A claim takes a <i>lane</i>, a row of cells in which it writes its spans. It frees the lane
 * once it is DONE and has left its seats, so a seat never names a cell of a lane's former owner.
 */
final class Lanes extends Padded {
  static final int NO_LANE = -1;

  /** The most spans that one claim can seat. */
  static final int SLOTS = 248;

  private static final VarHandle ROWS = MethodHandles.arrayElementVarHandle(long[].class);
  private static final VarHandle OWNERS = MethodHandles.arrayElementVarHandle(Claim[].class);
  private static final int PROBES = 4;

  /** A row has the cells, and in the next cache line the turns that the lane's owners have had. */
  private static final int ROW = 256;

  /** Keeps each lane's owner in a cache line of its own. */
  private static final int OWNER_STRIDE = 32;

  /** Only a lane's owner writes its row. */
  private final long[] rows;

  /** Taken by CAS from null, and freed by a release that the next CAS acquires. */
  private final @Nullable Claim[] owners;

  private final int count;

  /** The count is zero or a power of two. */
  Lanes(int count) {
    this.rows = new long[(count + 1) * ROW];
    this.owners = new Claim[(count + 2) * OWNER_STRIDE];
    this.count = count;
  }

  /** Returns a lane at or soon after the caller's last one, or NO_LANE. */
  int take(Claim claim, ThreadContext context) {
    for (int probe = 0; probe < Math.min(PROBES, count); probe++) {
      int lane = context.laneHint & (count - 1);
      if (OWNERS.compareAndSet(owners, ownerIndex(lane), null, claim)) {
        return lane;
      }
      context.laneHint++;
    }
    return NO_LANE;
  }

  /** Writes a span in one of a lane's cells, and returns that cell's number. */
  int write(int lane, int index, long span) {
    int slot = firstSlot(lane) + index;
    ROWS.setRelease(rows, slot, span); // whoever reads it finds the lane's former owner DONE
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

  /** The first row stays empty, or every bounds check would read a cache line that is written. */
  private static int firstSlot(int lane) {
    return (lane + 1) * ROW;
  }

  private static int ownerIndex(int lane) {
    return (lane + 1) * OWNER_STRIDE;
  }
}
