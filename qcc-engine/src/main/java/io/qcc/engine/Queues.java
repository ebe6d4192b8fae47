package io.qcc.engine;

import io.qcc.api.Keys;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A fixed table of lock-free queues. Each has two seats, and for those who get neither a list of
 * entries, from the newest to the oldest.
 */
final class Queues {
  private static final VarHandle HEADS = MethodHandles.arrayElementVarHandle(Entry[].class);
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

  final Seats seats;

  /** Changed only by CAS: to push an entry, or to drop DONE ones. */
  private final @Nullable Entry[] heads;

  private final int bits;

  Queues(int count, int laneCount) {
    seats = new Seats(count, laneCount);
    heads = new Entry[count];
    bits = Integer.numberOfTrailingZeros(count);
  }

  int count() {
    return heads.length;
  }

  /**
   * Maps a key to its queue. The high bits choose a rotation of the table, and the low bits a place
   * in it. So neighbouring keys never share a queue but do share cache lines, as their data do.
   */
  int queueOf(long key) {
    return (int) (key + (((key >>> bits) * GOLDEN_RATIO) >>> 40)) & (heads.length - 1);
  }

  /** Pushes a new entry, linked past the DONE ones at the head. */
  Entry push(int queue, Claim owner, long key, int position, boolean write) {
    while (true) {
      Entry head = head(queue);
      Entry entry = new Entry(owner, key, position, write, Entry.firstLive(head));
      // Publishes the entry with its prev already set: a walker never finds a queue cut short.
      if (HEADS.compareAndSet(heads, queue, head, entry)) {
        return entry;
      }
    }
  }

  /** Notes the keys' {@link Place}s, and marks the first few as bound for a seat. */
  void locate(Keys keys, int[] places, int seatable) {
    for (int position = 0; position < keys.size(); position++) {
      places[position] = Place.seated(queueOf(keys.idAt(position)), keys.isWriteAt(position));
    }
    for (int position = seatable; position < keys.size(); position++) {
      places[position] = Place.unseated(places[position]);
    }
  }

  /**
   * Skips the places that are seated in an otherwise empty queue, and returns the next position.
   */
  int skipAlone(int[] places, int from, int to) {
    @Nullable Entry[] all = heads; // every volatile load makes the compiler reload fields
    int position = from;
    while (position < to) {
      int place = places[position];
      if (Place.isSpanned(place)
          && Place.queue(place) % Seats.SPAN == 0
          && isSpanEmpty(all, Place.queue(place))) {
        position += Seats.SPAN;
        continue;
      } else if (!Place.isSeated(place)
          || (Entry) HEADS.getVolatile(all, Place.queue(place)) != null
          || !seats.isOtherSeatFree(place)) {
        return position;
      }
      position++;
    }
    return to;
  }

  /** The same reads as for each of the eight places by itself. */
  private boolean isSpanEmpty(@Nullable Entry[] all, int first) {
    for (int i = 0; i < Seats.SPAN; i++) {
      if ((Entry) HEADS.getVolatile(all, first + i) != null) {
        return false;
      }
    }
    return seats.areFree(first);
  }

  /** Returns the newest entry of a list whose owner is not DONE, and unlinks those before it. */
  @Nullable Entry newestLive(int queue) {
    Entry head = head(queue);
    Entry live = Entry.firstLive(head);
    if (live != head) {
      // If this fails, the push that won has skipped them instead.
      HEADS.compareAndSet(heads, queue, head, live);
    }
    return live;
  }

  /** Unlinks the DONE entries of a list. */
  void sweep(int queue) {
    Entry live = newestLive(queue);
    while (live != null) {
      live = live.livePrev();
    }
  }

  /** Visits every entry that is live throughout the call, and perhaps others. */
  void forEachLive(Consumer<Entry> visitor) {
    IntStream.range(0, heads.length).forEach(queue -> visit(queue, visitor));
  }

  /** Does the same for the queues of some keys. */
  void forEachLive(Keys keys, Consumer<Entry> visitor) {
    IntStream.range(0, keys.size())
        .map(position -> queueOf(keys.idAt(position)))
        .distinct()
        .forEach(queue -> visit(queue, visitor));
  }

  private void visit(int queue, Consumer<Entry> visitor) {
    visitOccupant(seats.occupant(queue, queue, null), visitor);
    visitOccupant(seats.occupant(seats.spanSeat(queue), queue, null), visitor);
    for (Entry entry = newestLive(queue); entry != null; entry = entry.livePrev()) {
      visitor.accept(entry);
    }
  }

  private static void visitOccupant(@Nullable Entry occupant, Consumer<Entry> visitor) {
    if (occupant != null) {
      visitor.accept(occupant);
    }
  }

  private @Nullable Entry head(int queue) {
    // Volatile, not only acquire: it must not be reordered before the taking of the seat.
    return (Entry) HEADS.getVolatile(heads, queue);
  }
}
