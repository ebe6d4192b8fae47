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
  private static final VarHandle LISTED = MethodHandles.arrayElementVarHandle(int[].class);
  private static final long FREE = 0;

  /** Before each bench's seats comes a word that nobody reads: see {@link #approach}. */
  private static final int STRIDE = PER_BENCH + 1;

  /** Keeps the benches out of the cache line of the array's length. */
  private static final int FIRST_BENCH = 14;

  final Lanes lanes;
  private final long[] words;

  /**
   * For each bench, how many spans of live claims found no seat. It spares the others the lists.
   */
  private final int[] listed;

  Seats(int benchCount, Lanes lanes) {
    this.words = new long[FIRST_BENCH + benchCount * STRIDE];
    this.listed = new int[benchCount];
    this.lanes = lanes;
  }

  /** Returns a bench's first seat. The others are the numbers that follow it. */
  static int firstSeat(int bench) {
    return FIRST_BENCH + bench * STRIDE + 1;
  }

  /**
   * Finds each span's bench, and starts to fetch its cache line for writing. Plain stores miss the
   * cache side by side, where CASes would miss it one after another.
   */
  void approach(Spans spans) {
    for (int i = 0; i < spans.count; i++) {
      int bench = benchOf(spans.numbers[i]);
      spans.benches[i] = bench;
      words[firstSeat(bench) - 1] = FREE;
    }
  }

  /** Seats each span, or else counts it as listed. It can still run out of stack half-way. */
  void sit(Spans spans, int lane) {
    int seatable = lane == Lanes.NO_LANE ? 0 : Lanes.CELLS;
    long[] all = words;
    long[] numbers = spans.numbers;
    int[] marks = spans.marks;
    int[] benches = spans.benches;
    int[] seats = spans.seats;
    int count = spans.count;
    for (int i = 0; i < count; spans.placed = ++i) {
      int bench = benches[i];
      if (i < seatable) {
        long cell = lanes.write(lane, i, numbers[i]);
        long word = cell << Integer.SIZE | Integer.toUnsignedLong(marks[i]);
        int first = firstSeat(bench);
        seats[i] = WORDS.compareAndSet(all, first, FREE, word) ? first : sitFurther(bench, word);
      } else {
        seats[i] = stand(bench);
      }
    }
  }

  /** Returns the first span, from one on, whose bench needs a closer look; or else their count. */
  int skipAlone(Spans spans, int from) {
    long[] all = words;
    int[] counts = listed;
    int[] marks = spans.marks;
    int[] benches = spans.benches;
    int[] seats = spans.seats;
    int count = spans.count;
    for (int i = from; i < count; i++) {
      if ((int) LISTED.getVolatile(counts, benches[i]) != 0) {
        return i; // as it is where the span itself has no seat
      }
      int first = firstSeat(benches[i]);
      int last = first + PER_BENCH - 1;
      long others =
          (long) WORDS.getVolatile(all, seats[i] == first ? first + 1 : first)
              | (long) WORDS.getVolatile(all, seats[i] == last ? first + 1 : last);
      if (Span.conflicts(marks[i], (int) others) != 0) {
        return i;
      }
    }
    return count;
  }

  /** If not, then whoever has pushed a key of this bench is DONE, and this acquires its writes. */
  boolean isAnyListed(int bench) {
    return (int) LISTED.getVolatile(listed, bench) != 0;
  }

  /** Passes a DONE claim's writes to whoever comes next. Returns whether any span was listed. */
  boolean leave(Spans spans) {
    long[] all = words;
    int[] seats = spans.seats;
    int count = spans.placed;
    spans.placed = 0; // first, so that no seat is freed twice if this fails
    boolean anyListed = false;
    for (int i = 0; i < count; i++) {
      if (seats[i] == NO_SEAT) {
        LISTED.getAndAdd(listed, spans.benches[i], -1);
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
    for (int bench = 0; bench < listed.length; bench++) {
      for (int seat = firstSeat(bench); seat < firstSeat(bench) + PER_BENCH; seat++) {
        visit(seat, visitor);
      }
    }
  }

  private int benchOf(long span) {
    return Queues.spread(span, listed.length);
  }

  private int sitFurther(int bench, long word) {
    for (int seat = firstSeat(bench) + 1; seat < firstSeat(bench) + PER_BENCH; seat++) {
      if (WORDS.compareAndSet(words, seat, FREE, word)) {
        return seat;
      }
    }
    return stand(bench);
  }

  private int stand(int bench) {
    LISTED.getAndAdd(listed, bench, 1);
    return NO_SEAT;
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
