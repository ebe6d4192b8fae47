package io.qcc.store.query;

import io.qcc.store.table.Cells;
import java.util.Locale;
import java.util.PrimitiveIterator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The operations on strings. Lengths and positions count code points, from 1. */
final class Texts {
  private static final int ANY_RUN = -1;
  private static final int ANY_ONE = -2;

  private Texts() {}

  static Object apply(Op op, Object[] args) {
    String text = (String) args[0];
    return switch (op) {
      case LIKE -> like(text.codePoints().toArray(), compile((String) args[1], (String) args[2]));
      case CONCAT -> limited(Stream.of(args).map(String.class::cast).collect(Collectors.joining()));
      case UPPER -> text.toUpperCase(Locale.ROOT);
      case LOWER -> text.toLowerCase(Locale.ROOT);
      case LENGTH -> length(text);
      case SUBSTRING ->
          substring(text, bounded(args[1]), bounded(args.length > 2 ? args[2] : Long.MAX_VALUE));
      case LEFT, RIGHT -> end(text, bounded(args[1]), op == Op.LEFT);
      case LTRIM, RTRIM -> trim(text, args.length > 1 ? (String) args[1] : " ", op == Op.LTRIM);
      case LPAD, RPAD -> pad(text, bounded(args[1]), (String) args[2], op == Op.LPAD);
      case SPLIT_PART -> part(text, (String) args[1], bounded(args[2]));
      case REPLACE -> replace(text, (String) args[1], (String) args[2]);
      default -> position(text, (String) args[1]);
    };
  }

  private static int[] compile(String pattern, String escape) {
    IntStream.Builder steps = IntStream.builder();
    for (PrimitiveIterator.OfInt points = pattern.codePoints().iterator(); points.hasNext(); ) {
      int point = points.nextInt();
      if (!escape.isEmpty() && point == escape.codePointAt(0) && points.hasNext()) {
        steps.add(points.nextInt());
      } else {
        steps.add(point == '%' ? ANY_RUN : point == '_' ? ANY_ONE : point);
      }
    }
    return steps.build().toArray();
  }

  /** Only the last % is ever tried again, so no pattern takes exponential time. */
  private static boolean like(int[] text, int[] pattern) {
    int step = 0;
    int retryStep = -1;
    int retryAt = 0;
    int at = 0;
    while (at < text.length) {
      if (step < pattern.length && pattern[step] == ANY_RUN) {
        retryStep = ++step;
        retryAt = at;
      } else if (step < pattern.length && (pattern[step] == ANY_ONE || pattern[step] == text[at])) {
        step++;
        at++;
      } else if (retryStep >= 0) {
        step = retryStep;
        at = ++retryAt;
      } else {
        return false;
      }
    }
    return IntStream.range(step, pattern.length).allMatch(rest -> pattern[rest] == ANY_RUN);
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

  private static String trim(String text, String unwanted, boolean left) {
    int[] points = text.codePoints().toArray();
    int count = 0;
    while (count < points.length
        && unwanted.indexOf(points[left ? count : points.length - 1 - count]) >= 0) {
      count++;
    }
    return new String(points, left ? count : 0, points.length - count);
  }

  private static long position(String text, String part) {
    return text.contains(part) ? text.codePointCount(0, text.indexOf(part)) + 1L : 0;
  }

  private static String pad(String text, long wanted, String filler, boolean left) {
    long missing = wanted - length(text);
    StringBuilder padding = new StringBuilder();
    for (long count = 0; count < missing && !filler.isEmpty(); count += length(filler)) {
      limited(padding.append(filler));
    }
    String exact = between(padding.toString(), 0, missing);
    return between(left ? exact + text : text + exact, 0, wanted);
  }

  /** A negative number counts from the end. */
  private static String part(String text, String separator, long number) {
    String[] parts = text.split(Pattern.quote(separator), -1);
    long index = number < 0 ? parts.length + number : number - 1;
    return index >= 0 && index < parts.length ? parts[(int) index] : "";
  }

  private static String replace(String text, String from, String to) {
    StringBuilder result = new StringBuilder();
    int done = 0;
    for (int at = text.indexOf(from); at >= 0 && !from.isEmpty(); at = text.indexOf(from, done)) {
      limited(result.append(text, done, at).append(to));
      done = at + from.length();
    }
    return result.append(text, done, text.length()).toString();
  }

  private static <T extends CharSequence> T limited(T text) {
    if (text.length() > 4 * Cells.MAX_STRING_CHARS) {
      throw new IllegalArgumentException("A computed string is longer than a million characters");
    }
    return text;
  }

  private static long length(String text) {
    return text.codePointCount(0, text.length());
  }

  private static long bounded(Object number) {
    return Math.max(-Integer.MAX_VALUE, Math.min(Integer.MAX_VALUE, (Long) number));
  }
}
