package io.qcc.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The fronts of the queues, where an entry costs no allocation and one CAS serves a whole {@link
 * Span}. Each span has a <i>bench</i> of three seats, which it shares with far-away spans.
 *
 * <p>A seat is FREE, or holds a cell of {@link Lanes} and the marks of that cell's span. A claim
 * takes it by CAS. Only the occupant frees it, after it is DONE, and nothing else changes it.
 */
final class Seats extends Padded {
  static final int NO_SEAT = 0;
  static final int PER_BENCH = 3;

  private static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(long[].class);
  private static final long FREE = 0;

  /** Before each bench's seats comes a word that nobody reads: see {@link #approach}. */
  private static final int STRIDE = PER_BENCH + 1;

  /** Keeps the benches out of the cache line of the array's length. */
  private static final int FIRST_BENCH = 14;

  final Lanes lanes;
  private final long[] words;
  private final int benchCount;

  Seats(int benchCount, Lanes lanes) {
    this.words = new long[FIRST_BENCH + benchCount * STRIDE];
    this.benchCount = benchCount;
    this.lanes = lanes;
  }

  int benchOf(long span) {
    return Queues.spread(span, benchCount);
  }

  /** Returns a bench's first seat. The others are the numbers that follow it. */
  static int firstSeat(int bench) {
    return FIRST_BENCH + bench * STRIDE + 1;
  }

  /**
   * Starts to fetch a bench's cache line for writing. Plain stores miss the cache side by side,
   * where CASes would miss it one after another.
   */
  void approach(int bench) {
    WORDS.setOpaque(words, firstSeat(bench) - 1, FREE);
  }

  /** Returns the seat that it took, or NO_SEAT if the bench is full. */
  int sit(int bench, int cell, int marks) {
    long word = (long) cell << Integer.SIZE | Integer.toUnsignedLong(marks);
    for (int seat = firstSeat(bench); seat < firstSeat(bench) + PER_BENCH; seat++) {
      if (WORDS.compareAndSet(words, seat, FREE, word)) {
        return seat;
      }
    }
    return NO_SEAT;
  }

  /** Passes the occupant's writes to whoever next reads the seat. */
  void leave(int seat) {
    WORDS.setRelease(words, seat, FREE);
  }

  /** Whether any seat of a bench but the caller's own has marks in conflict with its. */
  boolean mayConflict(int bench, int ownSeat, int marks) {
    long[] all = words; // every volatile load makes the compiler reload fields
    int others = 0;
    for (int i = 0; i < PER_BENCH; i++) {
      int seat = firstSeat(bench) + i;
      int theirs = (int) (long) WORDS.getVolatile(all, seat);
      others |= seat == ownSeat ? 0 : theirs;
    }
    return Span.conflicts(marks, others) != 0;
  }

  /**
   * Returns a seat's occupant as an entry on a key in conflict; or null if whoever sat there at the
   * call is DONE, is not in conflict, or is the {@code known} claim.
   */
  @Nullable Entry rival(int seat, long span, int marks, @Nullable Claim known) {
    long word = read(seat);
    int conflicts = Span.conflicts(marks, (int) word);
    Claim owner = conflicts == 0 ? null : lanes.ownerOf(cellOf(word));
    if (owner == null || owner == known || !holds(owner, seat, word, span)) {
      return null;
    }
    long key = Span.firstKey(span, conflicts);
    return new Entry(owner, key, Span.modeOf(key, (int) word), null);
  }

  /** Whether an occupant that is in conflict with some marks passes a test. */
  boolean anyRival(long span, int marks, Predicate<Claim> test) {
    int bench = benchOf(span);
    for (int seat = firstSeat(bench); seat < firstSeat(bench) + PER_BENCH; seat++) {
      Entry rival = rival(seat, span, marks, null);
      if (rival != null && test.test(rival.owner)) {
        return true;
      }
    }
    return false;
  }

  /** Visits every key that is seated and live throughout the call, and perhaps others. */
  void forEachLive(Consumer<Entry> visitor) {
    for (int bench = 0; bench < benchCount; bench++) {
      for (int seat = firstSeat(bench); seat < firstSeat(bench) + PER_BENCH; seat++) {
        visit(seat, visitor);
      }
    }
  }

  private void visit(int seat, Consumer<Entry> visitor) {
    long word = read(seat);
    Claim owner = word == FREE ? null : lanes.ownerOf(cellOf(word));
    if (owner == null) {
      return;
    }
    long span = lanes.spanIn(cellOf(word));
    int keys = holds(owner, seat, word, span) ? Span.named((int) word) : 0;
    for (; keys != 0; keys &= keys - 1) {
      long key = Span.firstKey(span, keys);
      visitor.accept(new Entry(owner, key, Span.modeOf(key, (int) word), null));
    }
  }

  /**
   * The lane may have changed hands between the reads of the word and of the owner. But the owner
   * holds it throughout the two reads here if it is not DONE after them, so what they find is its.
   */
  private boolean holds(Claim owner, int seat, long word, long span) {
    return read(seat) == word && lanes.spanIn(cellOf(word)) == span && !owner.isDone();
  }

  /** Volatile, since it must not be reordered before the CAS on another part of the queue. */
  private long read(int seat) {
    return (long) WORDS.getVolatile(words, seat);
  }

  private static int cellOf(long word) {
    return (int) (word >>> Integer.SIZE);
  }
}
