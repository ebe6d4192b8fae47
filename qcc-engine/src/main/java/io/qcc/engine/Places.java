package io.qcc.engine;

import io.qcc.api.Keys;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.IntConsumer;
import org.agrona.collections.IntHashSet;

/**
 * The places that one claim holds in the queues, from its push to its release. Reused for the next
 * claim, and confined to one thread at a time.
 *
 * <p>A key's queue has four parts: the three seats of its span's bench, and a list. A claim makes
 * its CAS on one, and then reads the others. All those steps are sequentially consistent, so of two
 * claims in different parts, at least one finds the other.
 *
 * <p>A seated claim skips the lists if nobody is counted on them. A listed claim counts itself
 * before it reads the seats, so if its count is missed, it finds the seated one.
 */
final class Places {
  private final Queues queues;
  private final Seats seats;
  private final Spans spans = new Spans();

  /** Made once, so that a claim that has run can leave even when the heap is full. */
  private final IntConsumer unlinkNewest;

  private int lane = Lanes.NO_LANE;

  Places(Queues queues) {
    this.queues = queues;
    this.seats = queues.seats;
    this.unlinkNewest = queues::newestLive;
  }

  /** Takes a place for each key, and starts a walk at whatever is found there. */
  void take(Claim own, ThreadContext context, Keys keys, Walks walks) {
    if (keys.size() == 0) {
      // It conflicts with nobody, but sync and close must find it. It has no walk to unlink others.
      queues.push(own, 0, Entry.Mode.NO_KEY);
      queues.unlinkDone(queues.queueOf(0));
      return;
    }
    spans.gather(keys);
    seats.prefetch(spans);
    lane = seats.lanes.take(own, context);
    seats.takeSeats(spans, lane);
    Claim met = own; // one meeting settles all conflicts with a claim
    for (int i = seats.nextContended(spans, 0);
        i < spans.count;
        i = seats.nextContended(spans, i + 1)) {
      if (spans.seats[i] == Seats.NO_SEAT) {
        joinLists(own, spans.numbers[i], spans.masks[i], walks);
      } else if (seats.isAnyListed(spans.buckets[i])) {
        meetLists(own, spans.numbers[i], spans.masks[i], walks);
      }
      met = meetBucket(own, i, met, walks);
    }
  }

  /** Counts a turn in the claim's lane, where that costs no CAS. Fails if it has none. */
  boolean tryCountTurn() {
    if (lane != Lanes.NO_LANE) {
      seats.lanes.countTurn(lane);
    }
    return lane != Lanes.NO_LANE;
  }

  /** Gives up the places of a claim that is DONE. */
  void leave(boolean cancelled) {
    int held = lane;
    lane = Lanes.NO_LANE; // if a seat cannot be left, its lane must stay taken too
    try {
      boolean listed = seats.leave(spans);
      if (held != Lanes.NO_LANE) {
        seats.lanes.free(held);
      }
      if (listed) {
        unlink(cancelled);
      }
    } finally {
      spans.count = 0;
    }
  }

  /** Adds one for the queue of each written key. It runs before DONE, so it must not allocate. */
  void countWrites(AtomicLongArray counts) {
    for (int i = 0; i < spans.count; i++) {
      for (int keys = Span.written(spans.masks[i]); keys != 0; keys &= keys - 1) {
        counts.getAndIncrement(queues.queueOf(Span.firstKey(spans.numbers[i], keys)));
      }
    }
  }

  private void forEachQueue(IntConsumer visitor) {
    for (int i = 0; i < spans.count; i++) {
      for (int keys = Span.named(spans.masks[i]); keys != 0; keys &= keys - 1) {
        visitor.accept(queues.queueOf(Span.firstKey(spans.numbers[i], keys)));
      }
    }
  }

  /** Entries further down are left to those above, unless these may be stuck as we were. */
  private void unlink(boolean cancelled) {
    if (cancelled) {
      try {
        IntHashSet distinct = new IntHashSet();
        forEachQueue(distinct::add);
        distinct.forEachInt(queues::unlinkDone);
      } catch (OutOfMemoryError e) {
        return; // a later walk unlinks them
      }
    } else {
      forEachQueue(unlinkNewest);
    }
  }

  private void joinLists(Claim own, long span, int mask, Walks walks) {
    for (int keys = Span.named(mask); keys != 0; keys &= keys - 1) {
      long key = Span.firstKey(span, keys);
      walks.startAt(queues.push(own, key, Span.modeOf(key, mask)).livePrev(), own);
    }
  }

  private void meetLists(Claim own, long span, int mask, Walks walks) {
    for (int keys = Span.named(mask); keys != 0; keys &= keys - 1) {
      walks.startAt(queues.newestLive(queues.queueOf(Span.firstKey(span, keys))), own);
    }
  }

  /** Starts a walk at each occupant in conflict, and returns the last claim that one was for. */
  private Claim meetBucket(Claim own, int index, Claim met, Walks walks) {
    Claim last = met;
    int first = Seats.firstSeat(spans.buckets[index]);
    for (int seat = first; seat < first + Seats.PER_BUCKET; seat++) {
      Entry occupant =
          seat == spans.seats[index]
              ? null
              : seats.conflictingOccupant(seat, spans.numbers[index], spans.masks[index], last);
      if (occupant != null && occupant.owner != own) {
        walks.startAt(occupant, own);
        last = occupant.owner;
      }
    }
    return last;
  }
}
