package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.Mode;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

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

  /** Not private, since the release wakes those who wait for a crowd that it ends. */
  final Memberships memberships = new Memberships();

  private int lane = Lanes.NO_LANE;

  Places(Queues queues) {
    this.queues = queues;
    this.seats = queues.seats;
  }

  /**
   * Takes a place in the queue of each key, of which there must be at least one, and adds to {@code
   * walks} the entries of others that it finds there.
   *
   * @param context the thread whose lane to take, or null to take none
   */
  void take(Claim own, @Nullable ThreadContext context, DeclaredKeys keys, Walks walks) {
    spans.gather(keys);
    seats.prefetch(spans);
    lane = context == null ? Lanes.NO_LANE : seats.lanes.take(own, context);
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
   * Adds one to the version of each changed key's queue. It must not allocate: it runs before the
   * claim is DONE, so a full heap would leave the keys held.
   */
  void countChanges(AtomicLongArray counts) {
    for (int i = 0; i < spans.count; i++) {
      for (int keys = Span.changed(spans.masks[i]); keys != 0; keys &= keys - 1) {
        counts.getAndIncrement(queues.queueOf(Span.firstKey(spans.numbers[i], keys)));
      }
    }
  }

  /**
   * Unlinks DONE entries from the claim's lists. A claim that has run only clears the heads, and
   * leaves the entries further down to newer claims. A cancelled claim looks further, since those
   * may be held up as it was.
   */
  private void unlink(boolean cancelled) {
    for (int i = 0; i < spans.count; i++) {
      for (int keys = Span.named(spans.masks[i]); keys != 0; keys &= keys - 1) {
        int queue = queues.queueOf(Span.firstKey(spans.numbers[i], keys));
        if (cancelled) {
          queues.tidy(queue);
        } else {
          queues.newestLive(queue);
        }
      }
    }
  }

  /** For a span with no seat: joins each key's list, and starts a walk behind its entry there. */
  private void joinLists(Claim own, long span, int mask, Walks walks) {
    for (int keys = Span.named(mask); keys != 0; keys &= keys - 1) {
      long key = Span.firstKey(span, keys);
      walks.startAt(joinList(own, key, Span.modeOf(key, mask)).livePrev(), own);
    }
  }

  /** Returns the entry that now stands for the claim on a key's list: its own, or a crowd's. */
  Entry joinList(Claim own, long key, Mode mode) {
    Entry sharer = mode.isShared() ? queues.newestSharer(key, mode) : null;
    if (sharer == null) {
      return queues.push(own, key, mode);
    } else if (sharer.owner instanceof Crowd crowd && memberships.tryJoin(crowd, own, key, mode)) {
      return sharer;
    }
    return queues.push(memberships.foundCrowd(own, key, mode), key, mode);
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
