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
 * <p>Each <i>span</i> of eight neighbouring queues has a further seat, which counts as a place in
 * all eight. A range of keys takes those, at an eighth of the CASes.
 *
 * <p>Only the occupant frees a seat, and it does so after it is DONE and before it frees its lane.
 * A seat therefore never names a cell of a lane's former owner.
 */
final class Seats {
  static final int NO_LANE = -1;
  static final int SPAN = 8;

  private static final VarHandle SEATS = MethodHandles.arrayElementVarHandle(int[].class);
  private static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(long[].class);
  private static final VarHandle OWNERS = MethodHandles.arrayElementVarHandle(Claim[].class);

  private static final int FREE = 0;
  private static final int CELLS_PER_LANE = 256;
  private static final int LANES_PROBED = 4;

  /** Keeps each lane's owner in a cache line of its own. */
  private static final int OWNER_STRIDE = 32;

  /**
   * The queues' seats, and then the spans'. Each is FREE, or holds its occupant's first cell plus
   * one, above a bit for each key that is written.
   */
  private final int[] seats;

  private final int queueCount;

  private final long[] cells;
  private final @Nullable Claim[] owners;
  private final int laneCount;

  /** Both counts are powers of two, but there may be no lanes. */
  Seats(int queueCount, int laneCount) {
    this.seats = new int[queueCount + queueCount / SPAN + 1];
    this.queueCount = queueCount;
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

  /** Takes the places' seats, up to the first that is taken, and returns that position. */
  int sit(int lane, int[] places, int from, int to) {
    int position = from;
    while (position < to) {
      int writes = spanWrites(places, position, to);
      if (writes < 0 && trySitAlone(lane, places[position], position)) {
        position++;
      } else if (writes >= 0
          && tryTake(spanSeat(Place.queue(places[position])), lane, position, writes)) {
        for (int i = 0; i < SPAN; i++) {
          places[position + i] = Place.spanned(places[position + i]);
        }
        position += SPAN;
      } else {
        break;
      }
    }
    return position;
  }

  boolean trySitAlone(int lane, int place, int position) {
    return tryTake(Place.queue(place), lane, position, Place.writeBit(place));
  }

  /** Returns the seat that {@link #sit} tries for a position. */
  int seatWanted(int[] places, int position, int to) {
    int queue = Place.queue(places[position]);
    return spanWrites(places, position, to) < 0 ? queue : spanSeat(queue);
  }

  /** A queue's own seat has the queue's number. This is its other one. */
  int spanSeat(int queue) {
    return queueCount + (queue >> Integer.numberOfTrailingZeros(SPAN));
  }

  /** Whether a seated place has nobody in its queue's other seat. */
  boolean isOtherSeatFree(int place) {
    int queue = Place.queue(place);
    return read(Place.isSpanned(place) ? queue : spanSeat(queue)) == FREE;
  }

  /** Whether nobody is in the own seats of a span's queues. */
  boolean areFree(int firstQueue) {
    int[] all = seats;
    int taken = FREE;
    for (int i = 0; i < SPAN; i++) {
      taken |= (int) SEATS.getVolatile(all, firstQueue + i);
    }
    return taken == FREE;
  }

  /** Spins until the seat is free, and returns the spins that are left. */
  int spinUntilFree(int seat, int spins) {
    int left = spins - 1;
    for (; left > 0 && read(seat) != FREE; left--) {
      Thread.onSpinWait();
    }
    return left;
  }

  /** Frees the seats and the lane of a claim that is DONE. */
  void leave(int lane, int[] places, int count) {
    VarHandle.releaseFence(); // passes our writes to whoever next reads one of these seats
    int position = 0;
    while (position < count) {
      int place = places[position];
      if (Place.isSpanned(place)) {
        SEATS.setOpaque(seats, spanSeat(Place.queue(place)), FREE);
        position += SPAN;
        continue;
      } else if (Place.isSeated(place)) {
        SEATS.setOpaque(seats, Place.queue(place), FREE);
      }
      position++;
    }
    OWNERS.setRelease(owners, ownerIndex(lane), null);
  }

  /**
   * Returns the occupant of one of a queue's two seats as an entry; or null if whoever sat there at
   * the call is DONE, or is the {@code known} claim.
   */
  @Nullable Entry occupant(int seat, int queue, @Nullable Claim known) {
    int word = read(seat);
    if (word == FREE) {
      return null;
    }
    int offset = seat == queue ? 0 : queue % SPAN;
    int cell = (word >>> SPAN) - 1 + offset;
    Claim owner = ownerOf(cell / CELLS_PER_LANE);
    // The lane may have changed hands since we read the seat. But the owner held it throughout the
    // next two reads if it is not DONE after them, so the seat and the key are then its own.
    boolean seated = read(seat) == word;
    long key = (long) CELLS.getAcquire(cells, cell);
    return owner == null || owner == known || !seated || owner.isDone()
        ? null
        : new Entry(owner, key, cell % CELLS_PER_LANE, (word >>> offset & 1) != 0, null);
  }

  /** Returns the bits of the written keys if the places from here fill a span, and else -1. */
  private static int spanWrites(int[] places, int position, int to) {
    int first = Place.queue(places[position]);
    if (position + SPAN > to
        || Place.queue(places[position + SPAN - 1]) != first + SPAN - 1
        || first % SPAN != 0) {
      return -1;
    }
    int writes = 0;
    int strays = 0;
    for (int i = 0; i < SPAN; i++) {
      writes |= Place.writeBit(places[position + i]) << i;
      strays |= Place.queue(places[position + i]) ^ (first + i);
    }
    return strays == 0 ? writes : -1;
  }

  private boolean tryTake(int seat, int lane, int position, int writes) {
    int cell = lane * CELLS_PER_LANE + position;
    return SEATS.compareAndSet(seats, seat, FREE, (cell + 1) << SPAN | writes);
  }

  /** Volatile, since it must not be reordered before the CAS on another part of the queue. */
  private int read(int seat) {
    return (int) SEATS.getVolatile(seats, seat);
  }

  private @Nullable Claim ownerOf(int lane) {
    return (Claim) OWNERS.getAcquire(owners, ownerIndex(lane));
  }

  private static int ownerIndex(int lane) {
    return (lane + 1) * OWNER_STRIDE;
  }
}
