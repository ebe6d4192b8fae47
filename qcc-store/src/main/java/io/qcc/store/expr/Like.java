package io.qcc.store.expr;

import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;

/** LIKE, by code points. */
final class Like {
  private static final int ANY_RUN = -1;
  private static final int ANY_ONE = -2;

  private Like() {}

  /** Takes a string, a pattern and an escape character. An empty escape is none. */
  static boolean matches(Invocation call) {
    String escape = call.string(2);
    if (escape.codePointCount(0, escape.length()) > 1) {
      throw Refusal.INVALID_ARGUMENT.of("ESCAPE takes one character, not " + Cells.shown(escape));
    }
    int escapePoint = escape.isEmpty() ? -1 : escape.codePointAt(0);
    return matches(
        call.string(0).codePoints().toArray(), compile(call.string(1), escapePoint), call.meter());
  }

  private static int[] compile(String pattern, int escape) {
    IntStream.Builder steps = IntStream.builder();
    for (PrimitiveIterator.OfInt points = pattern.codePoints().iterator(); points.hasNext(); ) {
      int point = points.nextInt();
      if (point == escape && points.hasNext()) {
        steps.add(points.nextInt());
      } else {
        steps.add(point == '%' ? ANY_RUN : point == '_' ? ANY_ONE : point);
      }
    }
    return steps.build().toArray();
  }

  /** Only the last % is ever tried again, so the time is at most the product of the lengths. */
  private static boolean matches(int[] text, int[] pattern, Meter meter) {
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
        meter.spend(at - retryAt);
        step = retryStep;
        at = ++retryAt;
      } else {
        return false;
      }
    }
    return IntStream.range(step, pattern.length).allMatch(rest -> pattern[rest] == ANY_RUN);
  }
}
