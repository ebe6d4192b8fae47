package io.qcc.engine;

import io.qcc.api.Keys;
import java.util.Arrays;

/**
 * A claim's keys, gathered by {@link Span}. A span may come twice, with different keys, which costs
 * a second seat and nothing else. Reused, and confined to one thread at a time.
 */
final class Spans {
  private static final int RECENT = 256;

  private long[] spans = new long[4];
  private int[] marks = new int[4];
  private int count;

  /** For a span's low bits: the index at which it may have come before. Never cleared. */
  private final byte[] recent = new byte[RECENT];

  /** Replaces the content by at least one key. */
  void gather(Keys keys) {
    count = 0;
    long span = Span.of(keys.idAt(0));
    int gathered = 0;
    for (int position = 0; position < keys.size(); position++) {
      long key = keys.idAt(position);
      if (Span.of(key) != span) {
        add(span, gathered);
        span = Span.of(key);
        gathered = 0;
      }
      gathered |= Span.mark(key, keys.isWriteAt(position));
    }
    add(span, gathered);
  }

  void clear() {
    count = 0;
  }

  int count() {
    return count;
  }

  long span(int index) {
    return spans[index];
  }

  int marks(int index) {
    return marks[index];
  }

  private void add(long span, int gathered) {
    int slot = (int) span & (RECENT - 1);
    int earlier = Byte.toUnsignedInt(recent[slot]);
    if (spans[earlier] == span && earlier < count) {
      marks[earlier] |= gathered;
      return;
    }
    if (count == spans.length) {
      grow();
    }
    recent[slot] = (byte) count;
    spans[count] = span;
    marks[count++] = gathered;
  }

  private void grow() {
    long[] longer = Arrays.copyOf(spans, 2 * count);
    marks = Arrays.copyOf(marks, 2 * count);
    spans = longer;
  }
}
