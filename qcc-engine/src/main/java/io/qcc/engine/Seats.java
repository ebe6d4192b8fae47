package io.qcc.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The fast part of the queues, where joining allocates nothing and one CAS serves a whole {@link
 * Span}. Spans are hashed to <i>buckets</i> of three <i>seats</i>, so far-away spans may share a
 * bucket.
 *
 * <p>A seat is one {@code long}. It is FREE, or holds the number of a slot of {@link Lanes} in its
 * upper half, and the occupant's mask for that slot's span in its lower half. A claim takes it by
 * CAS. Only the occupant frees it, after it is DONE, and nothing else changes it.
 */
final class Seats extends Padded {
  static final int NO_SEAT = 0;
  static final int PER_BUCKET = 3;

  private static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(long[].class);
  private static final VarHandle LISTED = MethodHandles.arrayElementVarHandle(int[].class);
  private static final long FREE = 0;

  /** Before each bucket's seats comes a word that nobody reads: see {@link #prefetch}. */
  private static final int STRIDE = PER_BUCKET + 1;

  /**
   * The buckets start here, so that they share no cache line with the array's length, which every
   * access reads.
   */
  private static final int FIRST_BUCKET = 14;

  final Lanes lanes;
  private final long[] words;

  /**
   * For each bucket, how many spans of live claims found no seat and are on the lists. While it is
   * zero, seated claims need not read the lists.
   */
  private final int[] listed;

  Seats(int bucketCount, Lanes lanes) {
    this.words = new long[FIRST_BUCKET + bucketCount * STRIDE];
    this.listed = new int[bucketCount];
    this.lanes = lanes;
  }

  /** Returns the number of a bucket's first seat. Its other seats have the numbers that follow. */
  static int firstSeat(int bucket) {
    return FIRST_BUCKET + bucket * STRIDE + 1;
  }

  /**
   * Finds each span's bucket, and starts to fetch its cache line for writing, by a store to the
   * unused word. The cache misses of plain stores overlap, whereas those of the CASes would come
   * one after another.
   */
  void prefetch(Spans spans) {
    for (int i = 0; i < spans.count; i++) {
      int bucket = bucketOf(spans.numbers[i]);
      spans.buckets[i] = bucket;
      words[firstSeat(bucket) - 1] = FREE;
    }
  }

  /**
   * Takes a seat for each span, or else counts the span as listed. It may run out of stack
   * half-way, so it keeps {@code spans.placed} up to date for {@link #leave}.
   */
  void takeSeats(Spans spans, int lane) {
    int seatable = lane == Lanes.NO_LANE ? 0 : Lanes.SLOTS;
    long[] all = words;
    long[] numbers = spans.numbers;
    int[] masks = spans.masks;
    int[] buckets = spans.buckets;
    int[] seats = spans.seats;
    int count = spans.count;
    for (int i = 0; i < count; spans.placed = ++i) {
      int bucket = buckets[i];
      if (i < seatable) {
        long slot = lanes.write(lane, i, numbers[i]);
        long word = slot << Integer.SIZE | Integer.toUnsignedLong(masks[i]);
        int first = firstSeat(bucket);
        seats[i] =
            WORDS.compareAndSet(all, first, FREE, word) ? first : takeOtherSeat(bucket, word);
      } else {
        seats[i] = countListed(bucket);
      }
    }
  }

  /**
   * Returns the index of the first span, starting at {@code from}, whose bucket has a listed span
   * or an occupant that may conflict. Returns the number of spans if there is none.
   */
  int nextContended(Spans spans, int from) {
    long[] all = words;
    int[] counts = listed;
    int[] masks = spans.masks;
    int[] buckets = spans.buckets;
    int[] seats = spans.seats;
    int count = spans.count;
    for (int i = from; i < count; i++) {
      if ((int) LISTED.getVolatile(counts, buckets[i]) != 0) {
        // This also catches a span that has no seat itself, since it is counted as listed.
        return i;
      }
      int first = firstSeat(buckets[i]);
      int last = first + PER_BUCKET - 1;
      long others =
          (long) WORDS.getVolatile(all, seats[i] == first ? first + 1 : first)
              | (long) WORDS.getVolatile(all, seats[i] == last ? first + 1 : last);
      if (Span.conflicts(masks[i], (int) others) != 0) {
        return i;
      }
    }
    return count;
  }

  /**
   * Whether any span of this bucket is on the lists. If none is, every claim that has pushed one of
   * the bucket's keys on a list is DONE, and this read acquires its writes.
   */
  boolean isAnyListed(int bucket) {
    return (int) LISTED.getVolatile(listed, bucket) != 0;
  }

  /**
   * Frees a DONE claim's seats, and takes its other spans off the counts. These updates publish its
   * writes to whoever comes next. Returns whether any span was listed.
   */
  boolean leave(Spans spans) {
    long[] all = words;
    int[] seats = spans.seats;
    int count = spans.placed;
    // Reset this first, so that no seat is freed twice if the loop fails and the release is
    // repeated.
    spans.placed = 0;
    boolean anyListed = false;
    for (int i = 0; i < count; i++) {
      if (seats[i] == NO_SEAT) {
        LISTED.getAndAdd(listed, spans.buckets[i], -1);
        anyListed = true;
      } else {
        WORDS.setRelease(all, seats[i], FREE);
      }
    }
    return anyListed;
  }

  /**
   * Returns a seat's occupant as an entry on a key in conflict; or null if whoever sat there at the
   * call is DONE, is not in conflict, or is the {@code known} claim.
   */
  @Nullable Entry conflictingOccupant(int seat, long span, int mask, @Nullable Claim known) {
    long word = read(seat);
    int conflicts = Span.conflicts(mask, (int) word);
    Claim owner = conflicts == 0 ? null : lanes.ownerOf(slotOf(word));
    if (owner == null || owner == known || !holds(owner, seat, word, span)) {
      return null;
    }
    long key = Span.firstKey(span, conflicts);
    return new Entry(owner, key, Span.modeOf(key, (int) word), null);
  }

  /**
   * Returns the occupant of the nth seat of a key's bucket if it conflicts on that key, or null.
   */
  @Nullable Entry rivalOn(long key, int modeBits, int nth) {
    long span = Span.of(key);
    return conflictingOccupant(
        firstSeat(bucketOf(span)) + nth, span, Span.maskOf(key, modeBits), null);
  }

  /** Visits every key that is seated and live throughout the call, and perhaps others. */
  void forEachLive(Consumer<Entry> visitor) {
    for (int bucket = 0; bucket < listed.length; bucket++) {
      for (int seat = firstSeat(bucket); seat < firstSeat(bucket) + PER_BUCKET; seat++) {
        visit(seat, visitor);
      }
    }
  }

  private int bucketOf(long span) {
    return Queues.spread(span, listed.length);
  }

  private int takeOtherSeat(int bucket, long word) {
    for (int seat = firstSeat(bucket) + 1; seat < firstSeat(bucket) + PER_BUCKET; seat++) {
      if (WORDS.compareAndSet(words, seat, FREE, word)) {
        return seat;
      }
    }
    return countListed(bucket);
  }

  private int countListed(int bucket) {
    LISTED.getAndAdd(listed, bucket, 1);
    return NO_SEAT;
  }

  private void visit(int seat, Consumer<Entry> visitor) {
    long word = read(seat);
    Claim owner = word == FREE ? null : lanes.ownerOf(slotOf(word));
    if (owner == null) {
      return;
    }
    long span = lanes.spanIn(slotOf(word));
    int keys = holds(owner, seat, word, span) ? Span.named((int) word) : 0;
    for (; keys != 0; keys &= keys - 1) {
      long key = Span.firstKey(span, keys);
      visitor.accept(new Entry(owner, key, Span.modeOf(key, (int) word), null));
    }
  }

  /**
   * Whether {@code owner} occupies the seat with this word and for this span. The lane may have
   * changed hands between the caller's reads of the word and of the owner, so the word is read
   * again. If the owner is still not DONE after the two reads here, it held the lane during both,
   * and what they found is its own.
   */
  private boolean holds(Claim owner, int seat, long word, long span) {
    return read(seat) == word && lanes.spanIn(slotOf(word)) == span && !owner.isDone();
  }

  /**
   * Reads a seat. The read is volatile, since it must not be reordered before the CAS on another
   * part of the queue.
   */
  private long read(int seat) {
    return (long) WORDS.getVolatile(words, seat);
  }

  private static int slotOf(long word) {
    return (int) (word >>> Integer.SIZE);
  }
}
