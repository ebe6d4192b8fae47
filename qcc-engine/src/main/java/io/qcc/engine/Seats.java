package io.qcc.engine;

import io.qcc.api.Keys;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Room for one entry in each queue that costs no allocation and no write barrier.
 *
 * <p>A claim takes a <i>lane</i>, a row of cells in which it writes its keys. It then takes a
 * queue's seat by a CAS from FREE to the number of the cell. A claim that gets no lane, or no seat,
 * uses the queue's list instead.
 *
 * <p>Only the occupant frees a seat, and it does so after it is DONE and before it frees its lane.
 * A seat therefore never names a cell of a lane's former owner.
 */
final class Seats {
  static final int NO_LANE = -1;

  private static final VarHandle SEATS = MethodHandles.arrayElementVarHandle(int[].class);
  private static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(long[].class);
  private static final VarHandle OWNERS = MethodHandles.arrayElementVarHandle(Claim[].class);

  private static final int FREE = 0;
  private static final int CELLS_PER_LANE = 256;
  private static final int LANES_PROBED = 4;

  /** Keeps each lane's owner in a cache line of its own. */
  private static final int OWNER_STRIDE = 32;

  /** For each queue: FREE, or the {@link Place} of its occupant's cell. */
  private final int[] seats;

  private final long[] cells;
  private final @Nullable Claim[] owners;
  private final int laneCount;

  /** Both counts are powers of two, but there may be no lanes. */
  Seats(int queueCount, int laneCount) {
    this.seats = new int[queueCount];
    this.cells = new long[laneCount * CELLS_PER_LANE];
    this.owners = new Claim[(laneCount + 1) * OWNER_STRIDE];
    this.laneCount = laneCount;
  }

  /** Returns a lane at or soon after the caller's last one, or NO_LANE. */
  int takeLane(Claim claim, Caller caller) {
    for (int probe = 0; probe < Math.min(LANES_PROBED, laneCount); probe++) {
      int lane = caller.laneHint & (laneCount - 1);
      if (ownerOf(lane) == null && OWNERS.compareAndSet(owners, ownerIndex(lane), null, claim)) {
        return lane;
      }
      caller.laneHint++;
    }
    return NO_LANE;
  }

  /** Writes the first keys in the lane's cells, and returns how many: only they can be seated. */
  int writeKeys(int lane, Keys keys) {
    int count = Math.min(keys.size(), CELLS_PER_LANE);
    VarHandle.releaseFence(); // whoever reads a new key finds the lane's former owner DONE
    for (int position = 0; position < count; position++) {
      cells[lane * CELLS_PER_LANE + position] = keys.idAt(position);
    }
    return count;
  }

  /** Takes the places' seats, up to the first that is taken. Returns its position. */
  int sit(int lane, int[] places, int from, int to) {
    int[] all = seats; // every CAS makes the compiler reload fields
    int position = from;
    for (; position < to; position++) {
      int place = places[position];
      int seat = Place.seatedAt(lane * CELLS_PER_LANE + position, place);
      if (!SEATS.compareAndSet(all, Place.index(place), FREE, seat)) {
        break;
      }
    }
    return position;
  }

  /** Spins until the seat is free, and returns the spins that are left. */
  int spinUntilFree(int queue, int spins) {
    int left = spins - 1;
    for (; left > 0 && seat(queue) != FREE; left--) {
      Thread.onSpinWait();
    }
    return left;
  }

  /** Frees the seats and the lane of a claim that is DONE. */
  void leave(int lane, int[] places, int count) {
    VarHandle.releaseFence(); // passes our writes to whoever next reads one of these seats
    int[] all = seats;
    for (int position = 0; position < count; position++) {
      int place = places[position];
      if (Place.isSeated(place)) {
        SEATS.setOpaque(all, Place.index(place), FREE);
      }
    }
    OWNERS.setRelease(owners, ownerIndex(lane), null);
  }

  /**
   * Returns the seat's occupant as an entry; or null if whoever sat there at the call is DONE, or
   * is the {@code known} claim.
   */
  @Nullable Entry occupant(int queue, @Nullable Claim known) {
    int seat = seat(queue);
    if (seat == FREE) {
      return null;
    }
    int cell = Place.index(seat);
    Claim owner = ownerOf(cell / CELLS_PER_LANE);
    // The lane may have changed hands since we read the seat. But the owner held it throughout the
    // next two reads if it is not DONE after them, so the seat and the key are then its own.
    boolean seated = seat(queue) == seat;
    long key = (long) CELLS.getAcquire(cells, cell);
    return owner == null || owner == known || !seated || owner.isDone()
        ? null
        : new Entry(owner, key, cell % CELLS_PER_LANE, Place.isWrite(seat), null);
  }

  /** Volatile, since it must not be reordered before a push on the queue's list. */
  private int seat(int queue) {
    return (int) SEATS.getVolatile(seats, queue);
  }

  private @Nullable Claim ownerOf(int lane) {
    return (Claim) OWNERS.getAcquire(owners, ownerIndex(lane));
  }

  private static int ownerIndex(int lane) {
    return (lane + 1) * OWNER_STRIDE;
  }
}
