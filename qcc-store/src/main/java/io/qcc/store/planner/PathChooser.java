package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.AccessPath;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.table.Layout;
import io.qcc.store.table.TableState;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Chooses how to find the rows of one table. It goes by the conditions, and not by counts. */
final class PathChooser {
  // A path's score is the sum of what it has of these, or else that of one row.
  private static final int FIXED_COLUMN = 8;
  private static final int SORTED_FOR_LIMIT = 5;
  static final int SORTED = 1;
  private static final int LEADS_WITH_EXTREME = 1;
  private static final int BOUND = 2;
  static final int ONE_ROW = 1 << 20;

  private final QueryPlan query;
  private final int source;
  private final Restrictions restrictions;

  /** Only the outermost loop decides the order of the rows. */
  private final boolean outermost;

  /**
   * A path, and how good it is.
   *
   * @param presorted how many of the query's first sort keys it gives the rows in the order of
   * @param firstValueDecides whether it leads with the MIN or MAX that the query asks for
   * @param score the higher, the fewer rows it should visit
   */
  record Choice(
      AccessPath path, boolean keepsToKey, int presorted, boolean firstValueDecides, int score) {}

  /** The joined tables are given as a bit for each place in FROM. */
  PathChooser(QueryPlan query, int source, long joined, List<Expr> conditions) {
    this.query = query;
    this.source = source;
    this.restrictions = new Restrictions(source, joined, conditions);
    this.outermost = joined == 0;
  }

  /** The table is null for any other relation, which has no order. */
  Choice choose(@Nullable TableState table, boolean keyOnly) {
    if (table == null) {
      return new Choice(restrictions.pathIn(new int[0]), true, 0, false, 0);
    }
    Choice best = rate(table.layout, table.layout.keyColumns);
    for (int[] order : keyOnly ? List.<int[]>of() : table.orders()) {
      Choice other = rate(table.layout, order);
      best = other.score > best.score ? other : best;
    }
    return best;
  }

  private Choice rate(Layout layout, int[] order) {
    AccessPath path = restrictions.pathIn(order);
    int fixed = path.equal().size();
    int presorted = 0;
    boolean ordered = outermost && IntStream.of(order).limit(fixed).allMatch(restrictions::fixes);
    Expr.Aggregate extreme = ordered ? loneExtremeIn(path) : null;
    if (extreme != null) {
      boolean descending = extreme.function() == Expr.Aggregate.Function.MAX;
      path = new AccessPath(order, path.equal(), path.low(), path.high(), descending);
    } else if (ordered && query.aggregation() == null) {
      // With no order, the rows come by their rising ids.
      boolean descending = order.length > 0 && firstVaryingKeyDescends();
      path = new AccessPath(order, path.equal(), path.low(), path.high(), descending);
      presorted = presortedBy(path, layout);
    }
    int sorted = query.limit().equals(QueryPlan.NO_LIMIT) ? SORTED : SORTED_FOR_LIMIT;
    int score =
        findsOneRow(path, layout)
            ? ONE_ROW
            : FIXED_COLUMN * fixed
                + (presorted == 0 ? 0 : sorted)
                + (extreme == null ? 0 : LEADS_WITH_EXTREME)
                + (path.low() == null ? 0 : BOUND)
                + (path.high() == null ? 0 : BOUND);
    int fixedByConditions = restrictions.pathIn(layout.keyColumns).equal().size();
    return new Choice(
        path,
        path.fixedColumnsOf(layout.keyColumns) == fixedByConditions,
        presorted,
        extreme != null,
        score);
  }

  static boolean findsOneRow(AccessPath path, Layout layout) {
    int[] order = path.order();
    boolean unique =
        Arrays.equals(order, layout.keyColumns)
            || layout.uniques.stream().anyMatch(each -> Arrays.equals(each.columns(), order));
    return unique && order.length > 0 && path.equal().size() == order.length;
  }

  /** Returns the MIN or MAX of a path's first free column, if the query asks for no more. */
  private Expr.@Nullable Aggregate loneExtremeIn(AccessPath path) {
    int next = path.equal().size();
    QueryPlan.Aggregation groups = query.aggregation();
    if (groups == null
        || next == path.order().length
        || query.sources().size() > 1
        || !groups.keys().isEmpty()
        || groups.aggregates().size() != 1) {
      return null;
    }
    Expr.Aggregate only = groups.aggregates().get(0);
    boolean isExtreme =
        only.function() == Expr.Aggregate.Function.MIN
            || only.function() == Expr.Aggregate.Function.MAX;
    return isExtreme
            && only.arg() instanceof Expr.ColumnRef arg
            && arg.column() == path.order()[next]
        ? only
        : null;
  }

  private boolean firstVaryingKeyDescends() {
    return query.order().stream()
        .filter(key -> !restrictions.fixes(columnOf(key)))
        .findFirst()
        .map(QueryPlan.SortKey::descending)
        .orElse(false);
  }

  /**
   * NULL is the last in an order. A row that comes too early for its NULL is sorted into place
   * afterwards, but one that comes too late would be missed by a LIMIT.
   */
  private int presortedBy(AccessPath path, Layout layout) {
    int next = path.equal().size();
    int count = 0;
    for (QueryPlan.SortKey key : query.order()) {
      int column = columnOf(key);
      if (!restrictions.fixes(column)) {
        boolean nullsComeLate = key.nullsFirst() && !key.descending();
        if (next == path.order().length
            || path.order()[next] != column
            || key.descending() != path.descending()
            || (nullsComeLate && IntStream.of(layout.keyColumns).noneMatch(c -> c == column))) {
          break;
        }
        next++;
      }
      count++;
    }
    return count;
  }

  private int columnOf(QueryPlan.SortKey key) {
    return query.outputs().get(key.output()) instanceof Expr.ColumnRef column
            && column.source() == source
        ? column.column()
        : -1;
  }
}
