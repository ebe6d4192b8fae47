package io.qcc.store.function;

import io.qcc.store.expr.Meter;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.List;

/** The algorithms behind the functions on strings, by code points. */
final class Strings {
  private static final int MAX_PLAIN_SEARCH_CHARS = 32;

  private Strings() {}

  /** Does as {@link String#indexOf}, which can take the product of the lengths and never stops. */
  private static int find(String text, String part, int from, Meter meter) {
    if (part.length() <= MAX_PLAIN_SEARCH_CHARS) {
      return text.indexOf(part, from);
    }
    String head = part.substring(0, MAX_PLAIN_SEARCH_CHARS);
    int at = text.indexOf(head, from);
    while (at >= 0 && !text.startsWith(part, at)) {
      meter.spend(part.length());
      at = text.indexOf(head, at + 1);
    }
    return at;
  }

  /** A negative start counts from the end, and a negative count backwards. */
  static String substring(String text, long start, long count) {
    long first = start < 0 ? length(text) + start : start - 1;
    return between(text, Math.min(first, first + count), Math.max(first, first + count));
  }

  /** A negative count leaves that many out. */
  static String end(String text, long count, boolean left) {
    long kept = count < 0 ? length(text) + count : count;
    return left ? between(text, 0, kept) : between(text, length(text) - kept, length(text));
  }

  private static String between(String text, long from, long to) {
    int start = (int) Math.max(0, Math.min(length(text), from));
    int end = (int) Math.max(start, Math.min(length(text), to));
    return text.substring(text.offsetByCodePoints(0, start), text.offsetByCodePoints(0, end));
  }

  static String trim(String text, String unwanted, boolean left, Meter meter) {
    int[] points = text.codePoints().toArray();
    int count = 0;
    while (count < points.length
        && unwanted.indexOf(points[left ? count : points.length - 1 - count]) >= 0) {
      meter.spend(unwanted.length());
      count++;
    }
    return new String(points, left ? count : 0, points.length - count);
  }

  static long position(String text, String part, Meter meter) {
    int at = find(text, part, 0, meter);
    return at < 0 ? 0 : text.codePointCount(0, at) + 1L;
  }

  static String pad(String text, long wanted, String filler, boolean left) {
    long missing = wanted - length(text);
    StringBuilder padding = new StringBuilder();
    for (long count = 0; count < missing && !filler.isEmpty(); count += length(filler)) {
      requireLength(padding.append(filler).length());
    }
    String exact = between(padding.toString(), 0, missing);
    return between(left ? exact + text : text + exact, 0, wanted);
  }

  /** A negative number counts from the end. With no separator, each character is a part. */
  static String part(String text, String separator, long number, Meter meter) {
    if (separator.isEmpty()) {
      long index = number < 0 ? length(text) + number : number - 1;
      return between(text, index, index + 1);
    }
    List<String> parts = new ArrayList<>();
    int done = 0;
    for (int at = find(text, separator, 0, meter);
        at >= 0;
        at = find(text, separator, done, meter)) {
      parts.add(text.substring(done, at));
      done = at + separator.length();
    }
    parts.add(text.substring(done));
    long index = number < 0 ? parts.size() + number : number - 1;
    return index >= 0 && index < parts.size() ? parts.get((int) index) : "";
  }

  static String replace(String text, String from, String to, Meter meter) {
    StringBuilder result = new StringBuilder();
    int done = 0;
    for (int at = find(text, from, 0, meter);
        at >= 0 && !from.isEmpty();
        at = find(text, from, done, meter)) {
      requireLength(result.append(text, done, at).append(to).length());
      done = at + from.length();
    }
    return result.append(text, done, text.length()).toString();
  }

  static void requireLength(long chars) {
    if (chars > 4 * Cells.MAX_STRING_CHARS) {
      throw Refusal.STRING_TOO_LONG.of("A computed string is longer than a million characters");
    }
  }

  static long length(String text) {
    return text.codePointCount(0, text.length());
  }
}
