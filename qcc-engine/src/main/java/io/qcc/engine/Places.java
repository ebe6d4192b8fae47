package io.qcc.engine;

import io.qcc.api.Keys;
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

  /** For each span: its seat, or the complement of its bench if its keys are on the lists. */
  private int[] taken = new int[4];

  private int takenCount;
  private int lane = Lanes.NO_LANE;

  Places(Queues queues) {
    this.queues = queues;
    this.seats = queues.seats;
  }

  /** Takes a place for each key, and starts a walk at whatever is found there. */
  void take(Claim own, Caller caller, Keys keys, Walks walks) {
    if (keys.size() == 0) {
      // It conflicts with nobody, but sync and close must find it. It has no walk to unlink others.
      queues.push(own, 0, Entry.Mode.NO_KEY);
      queues.sweep(queues.queueOf(0));
      return;
    }
    spans.gather(keys);
    int count = spans.count();
    if (taken.length < count) {
      taken = new int[2 * count];
    }
    for (int i = 0; i < count; i++) {
      seats.approach(seats.benchOf(spans.span(i)));
    }
    lane = seats.lanes.take(own, caller);
    int seatable = lane == Lanes.NO_LANE ? 0 : Lanes.CELLS;
    Claim met = own; // one meeting settles all conflicts with a claim
    for (int i = 0; i < count; i++) {
      long span = spans.span(i);
      int marks = spans.marks(i);
      int bench = seats.benchOf(span);
      int seat =
          i < seatable ? seats.sit(bench, seats.lanes.write(lane, i, span), marks) : Seats.NO_SEAT;
      if (seat == Seats.NO_SEAT) {
        joinLists(own, span, marks, walks);
      } else {
        taken[takenCount++] = seat;
        if (queues.isAnyListed(bench)) {
          meetLists(own, span, marks, walks);
        }
      }
      if (seats.mayConflict(bench, seat, marks)) {
        met = meetBench(own, span, marks, met, walks);
      }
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
    boolean listed = false;
    for (int i = 0; i < takenCount; i++) {
      if (taken[i] > 0) {
        seats.leave(taken[i]);
      } else {
        queues.countListed(~taken[i], -1);
        listed = true;
      }
    }
    takenCount = 0;
    if (lane != Lanes.NO_LANE) {
      seats.lanes.free(lane);
      lane = Lanes.NO_LANE;
    }
    if (listed) {
      unlink(cancelled);
    }
    spans.clear();
  }

  /** Visits the queue of each key, or of each that is written. */
  void forEachQueue(boolean written, IntConsumer visitor) {
    for (int i = 0; i < spans.count(); i++) {
      int keys = written ? Span.written(spans.marks(i)) : Span.named(spans.marks(i));
      for (; keys != 0; keys &= keys - 1) {
        visitor.accept(queues.queueOf(Span.firstKey(spans.span(i), keys)));
      }
    }
  }

  /** Entries further down are left to those above, unless these may be stuck as we were. */
  private void unlink(boolean cancelled) {
    if (cancelled) {
      IntHashSet distinct = new IntHashSet();
      forEachQueue(false, distinct::add);
      distinct.forEachInt(queues::sweep);
    } else {
      forEachQueue(false, queues::newestLive);
    }
  }

  private void joinLists(Claim own, long span, int marks, Walks walks) {
    int bench = seats.benchOf(span);
    queues.countListed(bench, 1);
    taken[takenCount++] = ~bench;
    for (int keys = Span.named(marks); keys != 0; keys &= keys - 1) {
      long key = Span.firstKey(span, keys);
      walks.startAt(queues.push(own, key, Span.modeOf(key, marks)).livePrev(), own);
    }
  }

  private void meetLists(Claim own, long span, int marks, Walks walks) {
    for (int keys = Span.named(marks); keys != 0; keys &= keys - 1) {
      walks.startAt(queues.newestLive(queues.queueOf(Span.firstKey(span, keys))), own);
    }
  }

  /** Starts a walk at each occupant in conflict, and returns the last claim that one was for. */
  private Claim meetBench(Claim own, long span, int marks, Claim met, Walks walks) {
    Claim last = met;
    int first = Seats.firstSeat(seats.benchOf(span));
    for (int seat = first; seat < first + Seats.PER_BENCH; seat++) {
      Entry rival = seats.rival(seat, span, marks, last);
      if (rival != null && rival.owner != own) {
        walks.startAt(rival, own);
        last = rival.owner;
      }
    }
    return last;
  }
}
