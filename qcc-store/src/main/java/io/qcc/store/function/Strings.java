package io.qcc.store.function;

import io.qcc.store.expr.Meter;
import io.qcc.store.expr.Needle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;

/** The algorithms behind the functions on strings, by code points. */
final class Strings {
  private Strings() {}

  /** A negative start counts from the end, and a negative count backwards. */
  static String substring(String text, long start, long count) {
    long first = start < 0 ? length(text) + start : start - 1;
    return between(text, Math.min(first, first + count), Math.max(first, first + count));
  }

  /** A negative count leaves that many out. */
  static String end(String text, long count, boolean left) {
    if (left) {
      return between(text, 0, count < 0 ? length(text) + count : count);
    }
    return between(text, count < 0 ? -count : length(text) - count, text.length());
  }

  private static String between(String text, long from, long to) {
    long first = Math.max(0, from);
    int start = skip(text, 0, first);
    return text.substring(start, skip(text, start, to - first));
  }

  /** Returns the index that lies some code points after another, or at most the text's end. */
  private static int skip(String text, int from, long points) {
    int end = (int) Math.max(from, Math.min(text.length(), from + points));
    // Counting takes no time in a string of Latin-1, and most others have no surrogate pair either.
    if (text.codePointCount(from, Math.min(text.length(), end + 1))
        == Math.min(text.length(), end + 1) - from) {
      return end;
    }
    int at = from;
    for (long left = points; left > 0 && at < text.length(); left--) {
      at += Character.charCount(text.codePointAt(at));
    }
    return at;
  }

  static String trim(String text, String unwanted, boolean left, boolean right, Meter meter) {
    int start = 0;
    int end = text.length();
    while (left && start < end && unwanted.indexOf(text.codePointAt(start)) >= 0) {
      meter.spend(unwanted.length());
      start += Character.charCount(text.codePointAt(start));
    }
    while (right && start < end && unwanted.indexOf(text.codePointBefore(end)) >= 0) {
      meter.spend(unwanted.length());
      end -= Character.charCount(text.codePointBefore(end));
    }
    return text.substring(start, end);
  }

  static long position(String text, String part, Meter meter) {
    int at = new Needle(part).indexIn(text, 0, meter);
    return at < 0 ? 0 : text.codePointCount(0, at) + 1L;
  }

  static String pad(String text, long wanted, String filler, boolean left) {
    long missing = wanted - length(text);
    if (missing <= 0 || filler.isEmpty()) {
      return between(text, 0, wanted);
    }
    long fillerPoints = length(filler);
    long repeats = missing / fillerPoints;
    String rest = between(filler, 0, missing % fillerPoints);
    requireLength(repeats * filler.length() + rest.length());
    String padding = filler.repeat((int) repeats) + rest;
    return left ? padding + text : text + padding;
  }

  /** A negative number counts from the end. With no separator, each character is a part. */
  static String part(String text, String separator, long number, Meter meter) {
    if (separator.isEmpty()) {
      long index = number < 0 ? length(text) + number : number - 1;
      return between(text, index, index + 1);
    }
    Needle needle = new Needle(separator);
    long index = number < 0 ? occurrences(text, needle, meter) + 1 + number : number - 1;
    int start = 0;
    int end = needle.indexIn(text, 0, meter);
    for (; index > 0 && end >= 0; index--) {
      start = end + needle.length();
      end = needle.indexIn(text, start, meter);
    }
    return index == 0 ? text.substring(start, end < 0 ? text.length() : end) : "";
  }

  private static long occurrences(String text, Needle needle, Meter meter) {
    long count = 0;
    for (int at = needle.indexIn(text, 0, meter);
        at >= 0;
        at = needle.indexIn(text, at + needle.length(), meter)) {
      count++;
    }
    return count;
  }

  static String replace(String text, String from, String to, Meter meter) {
    Needle needle = new Needle(from);
    int at = from.isEmpty() ? -1 : needle.indexIn(text, 0, meter);
    if (at < 0) {
      return text;
    }
    StringBuilder result = new StringBuilder(text.length());
    int done = 0;
    for (; at >= 0; at = needle.indexIn(text, done, meter)) {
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
