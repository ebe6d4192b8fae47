package io.qcc.store.expr;

import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A compiled pattern of LIKE, which matches by code points. Immutable; a match allocates nothing.
 *
 * <p>The pattern is cut at each {@code %} into segments. The first must start the text, and the
 * last must end it. Each other is taken at its leftmost place, which leaves the most room for those
 * after it. So no segment is tried twice at one place, and the time is at most the product of the
 * text's length and the longest segment's.
 */
public final class LikePattern implements CompiledPattern {
  private static final int ANY_CHARACTER = -1;
  private static final int NO_MATCH = -1;

  /** One more than there are runs of {@code %}. Only the first and the last can be empty. */
  private final Segment[] segments;

  private final int length;

  private LikePattern(List<Segment> segments, int length) {
    this.length = length;
    this.segments = segments.toArray(new Segment[0]);
  }

  /** Compiles a pattern. An empty escape is none, and one that ends the pattern escapes nothing. */
  public static LikePattern compile(String pattern, String escape) {
    if (escape.codePointCount(0, escape.length()) > 1) {
      throw Refusal.INVALID_ARGUMENT.of("ESCAPE takes one character, not " + Cells.shown(escape));
    }
    List<Segment> segments = new ArrayList<>();
    int[] points = new int[pattern.length()];
    int count = 0;
    for (int at = 0; at < pattern.length(); ) {
      int point = pattern.codePointAt(at);
      at += Character.charCount(point);
      if (!escape.isEmpty() && point == escape.codePointAt(0) && at < pattern.length()) {
        points[count] = pattern.codePointAt(at);
        at += Character.charCount(points[count++]);
      } else if (point != '%') {
        points[count++] = point == '_' ? ANY_CHARACTER : point;
      } else if (count > 0 || segments.isEmpty()) {
        segments.add(segmentOf(Arrays.copyOf(points, count)));
        count = 0;
      }
    }
    segments.add(segmentOf(Arrays.copyOf(points, count)));
    return new LikePattern(segments, pattern.length());
  }

  @Override
  public long heapBytes() {
    return 128L * (segments.length + 1) + 4L * length;
  }

  /** Whether the whole text matches. The work of searching it is told to the meter. */
  public boolean matches(String text, Meter meter) {
    int last = segments.length - 1;
    int at = segments[0].matchAt(text, 0);
    if (at == NO_MATCH || last == 0) {
      return at == text.length();
    }
    int limit = segments[last].matchEnd(text);
    for (int i = 1; i < last && at != NO_MATCH && at <= limit; i++) {
      at = segments[i].find(text, at, meter);
    }
    return at != NO_MATCH && at <= limit;
  }

  /** Half a surrogate pair is not searched for by chars, since it would match within a pair. */
  private static Segment segmentOf(int[] points) {
    for (int point : points) {
      if (point == ANY_CHARACTER
          || (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE)) {
        return new Template(points);
      }
    }
    return new Literal(new Needle(new String(points, 0, points.length)));
  }

  /** A part of a pattern that has no {@code %}. Places count chars, and may be NO_MATCH. */
  private sealed interface Segment {
    /** Returns the end of a match that starts at a place. */
    int matchAt(String text, int start);

    /** Returns the start of a match that ends the text. */
    int matchEnd(String text);

    /** Returns the end of the leftmost match at or after a place. */
    int find(String text, int from, Meter meter);
  }

  private record Literal(Needle needle) implements Segment {
    @Override
    public int matchAt(String text, int start) {
      return text.startsWith(needle.text(), start) ? start + needle.length() : NO_MATCH;
    }

    @Override
    public int matchEnd(String text) {
      return text.endsWith(needle.text()) ? text.length() - needle.length() : NO_MATCH;
    }

    @Override
    public int find(String text, int from, Meter meter) {
      int start = needle.indexIn(text, from, meter);
      return start < 0 ? NO_MATCH : start + needle.length();
    }
  }

  /** Code points, some of which stand for any character. */
  private static final class Template implements Segment {
    private final int[] points;

    Template(int[] points) {
      this.points = points;
    }

    @Override
    public int matchAt(String text, int start) {
      int at = start;
      for (int wanted : points) {
        if (at == text.length()) {
          return NO_MATCH;
        }
        int found = text.codePointAt(at);
        if (wanted != ANY_CHARACTER && wanted != found) {
          return NO_MATCH;
        }
        at += Character.charCount(found);
      }
      return at;
    }

    @Override
    public int matchEnd(String text) {
      int start = text.length();
      for (int i = 0; i < points.length && start > 0; i++) {
        start -= Character.charCount(text.codePointBefore(start));
      }
      return matchAt(text, start) == NO_MATCH ? NO_MATCH : start;
    }

    @Override
    public int find(String text, int from, Meter meter) {
      int start = from;
      while (start <= text.length() - points.length) {
        meter.spend(points.length);
        int end = matchAt(text, start);
        if (end != NO_MATCH) {
          return end;
        }
        start += Character.charCount(text.codePointAt(start));
      }
      return NO_MATCH;
    }
  }
}
