package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Collects the arguments of one subquery while it is bound. A value from further out is handed down
 * as an argument of each subquery on the way.
 */
final class Correlation {
  /** It is null for the statement itself, which has no arguments. */
  private final @Nullable Correlation parent;

  private final List<Expr> arguments = new ArrayList<>();

  /** How often its own columns have been named. One that is always NULL leaves no other trace. */
  private int mentions;

  Correlation(@Nullable Correlation parent) {
    this.parent = parent;
  }

  List<Expr> arguments() {
    return List.copyOf(arguments);
  }

  /** Returns what stands here for an expression of this subquery, or of one around it. */
  Expr carry(Expr expr, Correlation owner) {
    if (parent == null || equals(owner) || expr instanceof Expr.Constant) {
      return expr;
    }
    Expr argument = parent.carry(expr, owner);
    if (!arguments.contains(argument)) {
      arguments.add(argument);
    }
    return new Expr.Outer(arguments.indexOf(argument), expr.type());
  }

  void noteOwnColumn() {
    mentions++;
  }

  /** Returns how many arguments and mentions there are by now, here and further out. */
  Mark mark() {
    return new Mark(arguments.size(), mentions, parent == null ? null : parent.mark());
  }

  /**
   * Returns what stands here for an aggregate. One that names only outer columns belongs to the
   * query that has them, so it becomes an argument in their place.
   *
   * @param before the mark from before the aggregate's own arguments were bound
   */
  Expr place(Expr aggregate, Mark before) {
    Mark outside = before.outside();
    if (parent == null
        || outside == null
        || mentions > before.mentions()
        || !aggregate.columns().isEmpty()
        || !(parent.isMentionedSince(outside)
            || aggregate.contains(Expr.Outer.class::isInstance))) {
      return aggregate;
    }
    Expr lifted =
        aggregate.rewrite(
            part -> part instanceof Expr.Outer outer ? arguments.get(outer.index()) : null);
    Placement.requirePlainArguments(lifted);
    arguments.subList(before.count(), arguments.size()).clear();
    return carry(parent.place(lifted, outside), parent);
  }

  private boolean isMentionedSince(Mark before) {
    Mark outside = before.outside();
    return mentions > before.mentions()
        || (parent != null && outside != null && parent.isMentionedSince(outside));
  }

  record Mark(int count, int mentions, @Nullable Mark outside) {}
}
