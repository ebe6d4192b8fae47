package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;

/**
 * A claim's keys, gathered by {@link Span}, and where each span is placed. A span may come twice,
 * with different keys, which costs a second seat and nothing else. Reused, and confined to one
 * thread at a time.
 *
 * <p>The arrays are parallel, with one element for each span. They are not private, so that loops
 * can keep them in local variables: the compiler must reload a field after every CAS and every
 * volatile load.
 */
final class Spans {
  private static final int MAX_RECENT = 256;
  private static final long[] NO_NUMBERS = {};
  private static final int[] NO_INTS = {};
  private static final byte[] NO_BYTES = {};

  int count;

  /**
   * How many spans hold a place so far. The elements of {@link #seats} beyond them are left over
   * from a former claim.
   */
  int placed;

  long[] numbers = NO_NUMBERS;
  int[] masks = NO_INTS;
  int[] buckets = NO_INTS;

  /** Each span's seat, or NO_SEAT if its keys are on the lists. */
  int[] seats = NO_INTS;

  /**
   * A small cache, from a span's low bits to the index at which that span may have been added. It
   * is never cleared, since each hit is checked against {@link #numbers}.
   */
  private byte[] recent = NO_BYTES;

  /** Replaces the content with the spans of these keys, of which there must be at least one. */
  void gather(DeclaredKeys keys) {
    if (numbers.length < keys.size()) {
      grow(Math.max(keys.size(), 2 * numbers.length));
    }
    int filled = 0;
    long span = Span.of(keys.idAt(0));
    int gathered = 0;
    for (int index = 0; index < keys.size(); index++) {
      long key = keys.idAt(index);
      if (Span.of(key) != span) {
        filled = add(span, gathered, filled);
        span = Span.of(key);
        gathered = 0;
      }
      gathered |= Span.maskOf(key, keys.modeBitsAt(index));
    }
    count = add(span, gathered, filled);
  }

  /**
   * Merges a mask into the span's earlier element if the cache finds one, and otherwise appends the
   * span. Returns the new count. It has no branch, since hot keys would make one unpredictable.
   */
  private int add(long span, int gathered, int filled) {
    int hash = (int) span & (recent.length - 1);
    int earlier = Byte.toUnsignedInt(recent[hash]);
    int differs = Long.signum(numbers[earlier] ^ span) & 1;
    int isStale = (filled - 1 - earlier) >>> 31; // earlier >= filled
    int isNew = differs | isStale;
    int index = earlier + ((filled - earlier) & -isNew);
    numbers[filled] = span;
    masks[filled] = 0;
    masks[index] |= gathered;
    recent[hash] = (byte) index;
    return filled + isNew;
  }

  private void grow(int capacity) {
    masks = new int[capacity];
    buckets = new int[capacity];
    seats = new int[capacity];
    // A million asynchronous calls may each have one of these, so a small one stays small.
    recent = new byte[capacity <= 4 ? 8 : MAX_RECENT];
    // This comes last, since its length is the one that is checked: a full heap must not leave the
    // other arrays shorter.
    numbers = new long[capacity];
  }
}
