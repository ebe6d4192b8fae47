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
   * Takes a place for each key, and starts a walk at whatever is found there. Each look at the one
   * half of a queue comes after a CAS on the other. So of a claim that takes the seat and one that
   * joins the list, at least one finds the other.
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
      if (Place.isSeated(places[position])) {
        walks.startAt(queues.newestLive(queue(position)), own);
      } else {
        rival = join(own, keys, position, rival, walks);
      }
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
      if (spinsLeft > 0 && isWorthSpinning(seats.occupant(queue(tried), null), keys)) {
        spinsLeft = seats.spinUntilFree(queue(tried), spinsLeft);
      } else {
        places[tried] = Place.unseated(places[tried]);
        tried++;
      }
      tried = seats.sit(lane, places, tried, seatable);
    }
  }

  private static boolean isWorthSpinning(@Nullable Entry occupant, Keys keys) {
    return occupant == null // it is leaving
        || (occupant.owner.isRunning() && occupant.conflictWith(keys) >= 0);
  }

  /** Pushes an entry on a list, and returns the last occupant that a walk was started at. */
  private Claim join(Claim own, Keys keys, int position, Claim rival, Walks walks) {
    int queue = queue(position);
    Entry entry = queues.push(queue, own, keys.idAt(position), position, isWrite(position));
    Entry occupant = seats.occupant(queue, rival);
    Claim met = rival;
    if (occupant != null && occupant.owner != own && occupant.conflictWith(keys) >= 0) {
      met = occupant.owner;
      walks.startAt(occupant, own);
    }
    walks.startAt(entry.livePrev(), own);
    return met;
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
    return Place.index(places[index]);
  }

  boolean isWrite(int index) {
    return Place.isWrite(places[index]);
  }

  private void sweepEachQueueOnce() {
    BitSet used = new BitSet();
    for (int i = 0; i < count; i++) {
      used.set(queue(i));
    }
    used.stream().forEach(queues::sweep);
  }
}
