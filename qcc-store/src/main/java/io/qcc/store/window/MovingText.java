package io.qcc.store.window;

import io.qcc.store.aggregate.JoinedStrings;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.schema.Type;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.Objects;

/** STRING_AGG. It steps over a frame's NULLs at once, so a row costs only what its result holds. */
final class MovingText {
  /** Long strings are read from pages, so the budget is checked after this many. */
  private static final int STRINGS_PER_CHECK = 64;

  private final Vector strings;
  private final String separator;
  private final QueryBudget budget;

  /** The places whose strings add to a result, and how many of those lie before each place. */
  private final int[] places;

  private final int[] before;
  private int steps;

  private MovingText(Partitions rows, Vector strings, String separator, Reservation memory) {
    this.strings = strings;
    this.separator = separator;
    this.budget = rows.budget;
    this.places = memory.ints(rows.size);
    this.before = memory.ints(rows.size + 1);
    for (int place = 0, count = 0; place < rows.size; place++) {
      step();
      if (strings.value(place) instanceof String text && !(text.isEmpty() && separator.isEmpty())) {
        places[count++] = place;
      }
      before[place + 1] = count;
    }
  }

  static Vector of(Partitions rows, Ranges frames, Expr.Aggregate aggregate, Reservation memory) {
    Vector strings = rows.column(aggregate.arg());
    Object separator = Objects.requireNonNull(((Expr.Constant) aggregate.args().get(1)).value());
    MovingText text = new MovingText(rows, strings, (String) separator, memory);
    int[] counts = PrefixSums.counts(rows, strings, memory);
    return rows.computeObjects(
        Type.STRING,
        frames,
        place -> {
          int from = frames.start(place);
          int to = frames.end(place);
          return counts[from] == counts[to] ? null : text.join(from, to);
        });
  }

  private String join(int from, int to) {
    StringBuilder text = new StringBuilder();
    for (int i = before[from]; i < before[to]; i++) {
      step();
      text.append(i > before[from] ? separator : "").append(strings.value(places[i]));
      JoinedStrings.requireLength(text.length());
    }
    return text.toString();
  }

  private void step() {
    if (++steps % STRINGS_PER_CHECK == 0) {
      budget.check();
    }
  }
}
