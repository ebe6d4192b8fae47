package io.qcc.store.query;

import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The operations on strings. Lengths and positions count code points, from 1. */
final class Texts {
  private static final int MAX_PLAIN_SEARCH_CHARS = 32;

  private Texts() {}

  static Object apply(Op op, Object[] args, Meter meter) {
    String text = (String) args[0];
    return switch (op) {
      case CONCAT -> concat(args);
      case UPPER -> LetterCase.upper(text, meter);
      case LOWER -> LetterCase.lower(text, meter);
      case LENGTH -> length(text);
      case SUBSTRING ->
          substring(text, bounded(args[1]), bounded(args.length > 2 ? args[2] : Long.MAX_VALUE));
      case LEFT, RIGHT -> end(text, bounded(args[1]), op == Op.LEFT);
      case LTRIM, RTRIM ->
          trim(text, args.length > 1 ? (String) args[1] : " ", op == Op.LTRIM, meter);
      case LPAD, RPAD -> pad(text, bounded(args[1]), (String) args[2], op == Op.LPAD);
      case SPLIT_PART -> part(text, (String) args[1], bounded(args[2]), meter);
      case REPLACE -> replace(text, (String) args[1], (String) args[2], meter);
      default -> position(text, (String) args[1], meter);
    };
  }

  private static String concat(Object[] parts) {
    requireLength(Stream.of(parts).mapToLong(part -> ((String) part).length()).sum());
    return Stream.of(parts).map(String.class::cast).collect(Collectors.joining());
  }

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
  private static String substring(String text, long start, long count) {
    long first = start < 0 ? length(text) + start : start - 1;
    return between(text, Math.min(first, first + count), Math.max(first, first + count));
  }

  /** A negative count leaves that many out. */
  private static String end(String text, long count, boolean left) {
    long kept = count < 0 ? length(text) + count : count;
    return left ? between(text, 0, kept) : between(text, length(text) - kept, length(text));
  }

  private static String between(String text, long from, long to) {
    int start = (int) Math.max(0, Math.min(length(text), from));
    int end = (int) Math.max(start, Math.min(length(text), to));
    return text.substring(text.offsetByCodePoints(0, start), text.offsetByCodePoints(0, end));
  }

  private static String trim(String text, String unwanted, boolean left, Meter meter) {
    int[] points = text.codePoints().toArray();
    int count = 0;
    while (count < points.length
        && unwanted.indexOf(points[left ? count : points.length - 1 - count]) >= 0) {
      meter.spend(unwanted.length());
      count++;
    }
    return new String(points, left ? count : 0, points.length - count);
  }

  private static long position(String text, String part, Meter meter) {
    int at = find(text, part, 0, meter);
    return at < 0 ? 0 : text.codePointCount(0, at) + 1L;
  }

  private static String pad(String text, long wanted, String filler, boolean left) {
    long missing = wanted - length(text);
    StringBuilder padding = new StringBuilder();
    for (long count = 0; count < missing && !filler.isEmpty(); count += length(filler)) {
      requireLength(padding.append(filler).length());
    }
    String exact = between(padding.toString(), 0, missing);
    return between(left ? exact + text : text + exact, 0, wanted);
  }

  /** A negative number counts from the end. With no separator, each character is a part. */
  private static String part(String text, String separator, long number, Meter meter) {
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

  private static String replace(String text, String from, String to, Meter meter) {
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

  private static void requireLength(long chars) {
    if (chars > 4 * Cells.MAX_STRING_CHARS) {
      throw new IllegalArgumentException("A computed string is longer than a million characters");
    }
  }

  private static long length(String text) {
    return text.codePointCount(0, text.length());
  }

  private static long bounded(Object number) {
    return Math.max(-Integer.MAX_VALUE, Math.min(Integer.MAX_VALUE, (Long) number));
  }
}
