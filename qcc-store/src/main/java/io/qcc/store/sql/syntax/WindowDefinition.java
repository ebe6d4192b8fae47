package io.qcc.store.sql.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What stands after OVER, or after a name in a WINDOW clause.
 *
 * @param base the name of the window that it adds to, if any
 */
public record WindowDefinition(
    @Nullable String base,
    List<Expression> partition,
    List<Select.SortKey> order,
    @Nullable Frame frame) {

  /** A frame of RANGE, or else of ROWS. */
  public record Frame(boolean range, Bound start, Bound end) {}

  /** One end of a frame. Only PRECEDING and FOLLOWING have an amount. */
  public record Bound(Kind kind, @Nullable Expression amount) {
    /** The kinds of bound, in the order in which they lie. */
    public enum Kind {
      UNBOUNDED_PRECEDING,
      PRECEDING,
      CURRENT_ROW,
      FOLLOWING,
      UNBOUNDED_FOLLOWING
    }
  }

  /** An item of a WINDOW clause. */
  public record Named(String name, WindowDefinition definition) {}
}
