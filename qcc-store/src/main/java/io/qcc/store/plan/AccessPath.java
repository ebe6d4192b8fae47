package io.qcc.store.plan;

import io.qcc.store.expr.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A way to find some rows of a table: a search in one of its orders. It may find more rows than the
 * conditions that it was made from, so those are still tested.
 *
 * @param order the columns of the key or of an index; or none, for all rows in any order
 * @param equal for each of the order's first columns, the values of which it must have one
 * @param low a bound on the column after those; and so is {@code high}
 */
@SuppressWarnings("ArrayRecordComponent") // Paths are never compared.
public record AccessPath(
    int[] order,
    List<List<Expr>> equal,
    @Nullable Bound low,
    @Nullable Bound high,
    boolean descending) {

  /** One end of a range. */
  public record Bound(Expr value, boolean inclusive) {}

  /** Whether it leaves out any rows. */
  public boolean narrows() {
    return !equal.isEmpty() || low != null || high != null;
  }

  /** Whether the rows that it finds depend on the arguments of a subquery. */
  public boolean usesArguments() {
    return equal.stream().flatMap(List::stream).anyMatch(Expr::usesArguments)
        || (low != null && low.value.usesArguments())
        || (high != null && high.value.usesArguments());
  }

  /** Returns how many of a key's first columns it fixes to given values. */
  public int fixedColumnsOf(int[] key) {
    int length = 0;
    while (length < key.length && placeOf(key[length]) >= 0) {
      length++;
    }
    return length;
  }

  /** Returns the index in {@link #equal} of a column's values, or -1. */
  public int placeOf(int column) {
    for (int i = 0; i < equal.size(); i++) {
      if (order[i] == column) {
        return i;
      }
    }
    return -1;
  }
}
