package io.qcc.store.expr;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds expressions in a list by their hash. A query may select thousands, and a search of the list
 * for each of them would take seconds.
 */
public final class Positions {
  private final Map<Expr, Integer> firsts = new HashMap<>();

  public Positions(List<? extends Expr> exprs) {
    for (int i = 0; i < exprs.size(); i++) {
      firsts.putIfAbsent(exprs.get(i), i);
    }
  }

  /** Returns the first position of an expression, or -1 if the list did not have it. */
  public int indexOf(Expr expr) {
    return firsts.getOrDefault(expr, -1);
  }

  /** The rule of {@link Expr#over}, for rewriting many expressions over one row. */
  public @Nullable Expr slotOf(Expr part) {
    int index = part instanceof Expr.Constant ? -1 : indexOf(part);
    return index < 0 ? null : new Expr.Slot(index, part.type());
  }
}
