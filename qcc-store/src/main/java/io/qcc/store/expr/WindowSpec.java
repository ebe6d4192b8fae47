package io.qcc.store.expr;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What stands after OVER.
 *
 * @param range whether the frame is of RANGE, and not of ROWS
 */
public record WindowSpec(
    List<Expr> partition, List<Expr.SortKey> order, boolean range, Edge start, Edge end) {

  /**
   * One end of a frame, which includes it.
   *
   * @param value for PRECEDING and FOLLOWING. With ROWS it is their number, which no row decides.
   *     With RANGE it is the value that the one sort key has at that end, as in {@code day - 7}
   */
  public record Edge(Kind kind, @Nullable Expr value) {
    public static final Edge UNBOUNDED = new Edge(Kind.UNBOUNDED, null);
    public static final Edge CURRENT_ROW = new Edge(Kind.CURRENT_ROW, null);

    /** Where an edge lies, as seen from the current row. */
    public enum Kind {
      UNBOUNDED,
      PRECEDING,
      CURRENT_ROW,
      FOLLOWING
    }

    private Edge with(Iterator<Expr> parts) {
      return value == null ? this : new Edge(kind, parts.next());
    }
  }

  /** Returns a window with the frame that SQL gives it when none is written. */
  public static WindowSpec of(List<Expr> partition, List<Expr.SortKey> order) {
    return new WindowSpec(partition, order, true, Edge.UNBOUNDED, Edge.CURRENT_ROW);
  }

  /** Returns the expressions in it. */
  List<Expr> parts() {
    List<Expr> parts = new ArrayList<>(partition);
    order.forEach(key -> parts.add(key.expr()));
    Stream.of(start, end).flatMap(edge -> Stream.ofNullable(edge.value)).forEach(parts::add);
    return parts;
  }

  /** Returns this with others in the place of its {@link #parts}. */
  WindowSpec with(List<Expr> parts) {
    Iterator<Expr> rest = parts.subList(partition.size(), parts.size()).iterator();
    return new WindowSpec(
        List.copyOf(parts.subList(0, partition.size())),
        Expr.SortKey.with(order, rest),
        range,
        start.with(rest),
        end.with(rest));
  }
}
