package io.qcc.engine;

import io.qcc.api.Keys;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The places that one claim holds in the queues, from its push to its release. Reused for the next
 * claim, and confined to one thread at a time.
 */
final class Places {
  /** Above this many keys, entries are unlinked at release and not left for the next to come. */
  private static final int MAX_LEFT_LINKED = 1024;

  private final Queues queues;
  private final Seats seats;

  /** For each key, the {@link Place} of its queue. */
  private int[] places = new int[4];

  private int count;

  /** How many places' seats have been tried. Only among those does the mark say what is ours. */
  private int tried;

  private int lane = Seats.NO_LANE;

  Places(Queues queues) {
    this.queues = queues;
    this.seats = queues.seats;
  }

  /**
   * Takes a place for each key, and starts a walk at whatever is found there. A queue has three
   * parts: two seats and a list. A claim makes its CAS on one, and then looks at the others. So of
   * two claims in different parts, at least one finds the other.
   */
  void take(Claim own, Caller caller, Keys keys, Walks walks, int spins) {
    int size = keys.size();
    if (places.length < size) {
      places = new int[Math.max(size, places.length * 2)];
    }
    if (size == 0) {
      // It conflicts with nobody and walks nowhere, but sync and close must find it.
      queues.push(0, own, 0, Entry.NO_KEY, false);
      return;
    }
    lane = seats.takeLane(own, caller);
    int seatable = lane == Seats.NO_LANE ? 0 : seats.writeKeys(lane, keys);
    queues.locate(keys, places, seatable);
    count = size;
    sit(keys, seatable, spins);
    Claim rival = own; // one meeting settles all conflicts with a claim
    int position = queues.skipAlone(places, 0, size);
    for (; position < size; position = queues.skipAlone(places, position + 1, size)) {
      int queue = queue(position);
      Entry ahead =
          Place.isSeated(places[position])
              ? queues.newestLive(queue)
              : queues
                  .push(queue, own, keys.idAt(position), position, isWrite(position))
                  .livePrev();
      rival = meet(seats.occupant(queue, queue, rival), own, keys, rival, walks);
      rival = meet(seats.occupant(seats.spanSeat(queue), queue, rival), own, keys, rival, walks);
      walks.startAt(ahead, own);
    }
  }

  /**
   * A claim that is about to wait for a running occupant anyway first spins for its seat, which is
   * far cheaper for both than the list. To the protocol, that is just a slow push.
   */
  private void sit(Keys keys, int seatable, int spins) {
    int spinsLeft = spins;
    tried = seats.sit(lane, places, 0, seatable);
    while (tried < seatable) {
      int taken = seats.seatWanted(places, tried, seatable);
      if (spinsLeft > 0 && isWorthSpinning(taken, queue(tried), keys)) {
        spinsLeft = seats.spinUntilFree(taken, spinsLeft);
      } else {
        if (!seats.trySitAlone(lane, places[tried], tried)) {
          places[tried] = Place.unseated(places[tried]);
        }
        tried++;
      }
      tried = seats.sit(lane, places, tried, seatable);
    }
  }

  private boolean isWorthSpinning(int seat, int firstQueue, Keys keys) {
    int queueCount = seat == firstQueue ? 1 : Seats.SPAN;
    for (int queue = firstQueue; queue < firstQueue + queueCount; queue++) {
      Entry occupant = seats.occupant(seat, queue, null);
      if (occupant == null) {
        return true; // it is leaving
      } else if (occupant.conflictWith(keys) >= 0) {
        return occupant.owner.isRunning();
      }
    }
    return false;
  }

  /** Starts a walk at an occupant in conflict, and returns the last claim that one was for. */
  private static Claim meet(
      @Nullable Entry occupant, Claim own, Keys keys, Claim rival, Walks walks) {
    if (occupant == null || occupant.owner == own || occupant.conflictWith(keys) < 0) {
      return rival;
    }
    walks.startAt(occupant, own);
    return occupant.owner;
  }

  /** Gives up the places of a claim that is DONE. */
  void leave(boolean cancelled) {
    if (lane != Seats.NO_LANE) {
      seats.leave(lane, places, tried);
      lane = Seats.NO_LANE;
    }
    if (count > MAX_LEFT_LINKED) {
      sweepEachQueueOnce();
    } else if (cancelled) {
      for (int i = 0; i < count; i++) {
        queues.sweep(queue(i));
      }
    }
    count = 0;
    tried = 0;
  }

  int count() {
    return count;
  }

  int queue(int index) {
    return Place.queue(places[index]);
  }

  boolean isWrite(int index) {
    return Place.writeBit(places[index]) != 0;
  }

  private void sweepEachQueueOnce() {
    BitSet used = new BitSet();
    for (int i = 0; i < count; i++) {
      used.set(queue(i));
    }
    used.stream().forEach(queues::sweep);
  }
}
