package io.qcc.engine;

import io.qcc.api.Keys;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.IntConsumer;
import org.agrona.collections.IntHashSet;

/**
 * The places that one claim holds in the queues, from its push to its release. Reused for the next
 * claim, and confined to one thread at a time.
 *
 * <p>A key's queue has four parts: the three seats of its span's bucket, and a list. A claim joins
 * one part by CAS, and then reads the others. All those steps are sequentially consistent, so of
 * two claims in different parts, at least one finds the other.
 *
 * <p>Each bucket counts the spans that found no seat and went on the lists, and a seated claim
 * skips the lists while that count is zero. That is safe because a listed claim raises the count
 * before it reads the seats: if the seated claim misses the count, the listed one finds the seat
 * taken.
 */
final class Places {
  private final Queues queues;
  private final Seats seats;
  private final Spans spans = new Spans();

  /**
   * This is allocated in advance, so that a claim that has run can leave even when the heap is
   * full.
   */
  private final IntConsumer unlinkNewest;

  private int lane = Lanes.NO_LANE;

  Places(Queues queues) {
    this.queues = queues;
    this.seats = queues.seats;
    this.unlinkNewest = queues::newestLive;
  }

  /**
   * Takes a place in the queue of each key, and adds to {@code walks} the entries of others that it
   * finds there.
   */
  void take(Claim own, ThreadContext context, Keys keys, Walks walks) {
    if (keys.size() == 0) {
      // A claim with no keys conflicts with nobody, but sync and close must find it, so it pushes
      // one entry. It makes no walk, which is what unlinks DONE entries, so it unlinks them here.
      queues.push(own, 0, Entry.Mode.NO_KEY);
      queues.unlinkDone(queues.queueOf(0));
      return;
    }
    spans.gather(keys);
    seats.prefetch(spans);
    lane = seats.lanes.take(own, context);
    seats.takeSeats(spans, lane);
    // A walk settles all conflicts with the claim that it meets, so the last one met is skipped.
    Claim met = own;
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

  /**
   * Counts a turn in the claim's lane, where that costs no CAS. Returns false if the claim has no
   * lane.
   */
  boolean tryCountTurn() {
    if (lane != Lanes.NO_LANE) {
      seats.lanes.countTurn(lane);
    }
    return lane != Lanes.NO_LANE;
  }

  /** Gives up the places of a claim that is DONE. */
  void leave(boolean cancelled) {
    int held = lane;
    // Forget the lane first. If leaving the seats fails, the lane must never be freed, since a seat
    // may still name one of its slots.
    lane = Lanes.NO_LANE;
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

  /**
   * Adds one to the version of each written key's queue. It must not allocate: it runs before the
   * claim is DONE, so a full heap would leave the keys held.
   */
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

  /**
   * Unlinks DONE entries from the claim's lists. A claim that has run only clears the heads, and
   * leaves the entries further down to the walks of newer claims. A cancelled claim goes through
   * the whole lists, since the newer claims may be held up as it was, and cancelled entries would
   * pile up.
   */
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

  /** For a span with no seat: pushes an entry on each key's list, and starts a walk behind it. */
  private void joinLists(Claim own, long span, int mask, Walks walks) {
    for (int keys = Span.named(mask); keys != 0; keys &= keys - 1) {
      long key = Span.firstKey(span, keys);
      walks.startAt(queues.push(own, key, Span.modeOf(key, mask)).livePrev(), own);
    }
  }

  /** For a seated span: starts a walk at the head of each key's list, and pushes nothing. */
  private void meetLists(Claim own, long span, int mask, Walks walks) {
    for (int keys = Span.named(mask); keys != 0; keys &= keys - 1) {
      walks.startAt(queues.newestLive(queues.queueOf(Span.firstKey(span, keys))), own);
    }
  }

  /**
   * Starts a walk at each conflicting occupant of a span's bucket, other than {@code met}. Returns
   * the last claim for which a walk was started, or {@code met} if there was none.
   */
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
