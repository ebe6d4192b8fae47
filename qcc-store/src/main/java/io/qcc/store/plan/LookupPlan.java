package io.qcc.store.plan;

import io.qcc.store.expr.Expr;
import io.qcc.store.table.TableState;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A query as nested loops that look rows up. It is as open as the query that it was made from.
 *
 * <p>Its expressions are over the slots of a <i>joined row</i>. There each table in FROM has its
 * columns, and after them its row's id.
 *
 * @param steps the loops, from the outermost
 * @param conditions those that name no table
 * @param inputs the query's outputs; or, if it groups, its keys and its aggregates' arguments
 * @param presorted how many of the first sort keys the rows come in the order of, but for NULLs
 * @param firstValueDecides whether the query asks for one MIN or MAX, and the rows come in such an
 *     order that this is the first value that is not NULL
 * @param width the slots of a joined row
 */
public record LookupPlan(
    QueryPlan query,
    List<Step> steps,
    List<Expr> conditions,
    List<Expr> inputs,
    int presorted,
    boolean firstValueDecides,
    int width) {
  private static final int FEW_ROWS = 1024;

  /** A look-up costs about as much as scanning this many rows. */
  private static final int ROWS_PER_LOOKUP = 64;

  /**
   * The loop over one table.
   *
   * @param source the table's place in FROM
   * @param offset the slot of its first column
   * @param columns those that are read
   * @param keepsToKey whether the path fixes all the key's first columns that the conditions do
   * @param hashKeys if the path cannot use the equalities with the earlier tables, this table's
   *     sides of them, for a hash join; {@code hashProbes} are the other sides
   * @param on the conditions of a left join
   * @param filters the other conditions that can be tested once this table has its row
   */
  @SuppressWarnings("ArrayRecordComponent") // Steps are never compared.
  public record Step(
      int source,
      int offset,
      int[] columns,
      AccessPath path,
      boolean keepsToKey,
      List<Expr> hashKeys,
      List<Expr> hashProbes,
      boolean left,
      List<Expr> on,
      List<Expr> filters) {}

  /** Whether it can be expected to visit few rows, however large the tables are. */
  public boolean isSelective() {
    return !steps.isEmpty() && narrowsEachTable();
  }

  /** Does the same for its own tables, whatever the queries that are nested in it read. */
  public boolean narrowsEachTable() {
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      if (relationOf(step) instanceof Relation.Table
          && (i == 0 ? !startsNarrowly() : step.path.equal().isEmpty())) {
        return false;
      }
    }
    return true;
  }

  public Relation relationOf(Step step) {
    return query.sources().get(step.source).relation();
  }

  /** A table gets its new orders just before the catalog gets its new version. */
  public boolean hasOrdersIn(List<@Nullable TableState> tables) {
    for (Step step : steps) {
      TableState table = tables.get(step.source);
      int[] order = step.path.order();
      if (table != null && order.length > 0 && !table.hasOrder(order)) {
        return false;
      }
    }
    return true;
  }

  /**
   * Whether an index may lead it through rows of some tables that their keys would spare it.
   *
   * @param among a bit for each place in FROM
   */
  public boolean leavesKeyOf(List<@Nullable TableState> tables, long among) {
    for (Step step : steps) {
      TableState table = tables.get(step.source);
      if (table != null && (among & 1L << step.source) != 0) {
        int[] key = table.layout.keyColumns;
        if (!Arrays.equals(step.path.order(), key)
            && (!step.keepsToKey || step.path.fixedColumnsOf(key) == 0)) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean startsNarrowly() {
    return steps.get(0).path.narrows()
        || firstValueDecides
        || (presorted > 0 && !query.limit().equals(QueryPlan.NO_LIMIT));
  }

  /**
   * Whether it is selective, or else joins all of a small table to the keys of far larger ones.
   *
   * @param tables by their places in FROM, with null for a view
   */
  public boolean isSelectiveOn(List<@Nullable TableState> tables) {
    return isSelective() || (steps.size() > 1 && joinsFewRowsToKeys(tables));
  }

  private boolean joinsFewRowsToKeys(List<@Nullable TableState> tables) {
    int largest = 0;
    for (Step step : steps.subList(1, steps.size())) {
      TableState table = tables.get(step.source);
      int[] key = table == null ? new int[0] : table.layout.keyColumns;
      if (table == null || key.length == 0 || step.path.fixedColumnsOf(key) < key.length) {
        return false;
      }
      largest = Math.max(largest, table.end());
    }
    TableState outermost = tables.get(steps.get(0).source);
    return outermost != null && outermost.end() <= Math.min(FEW_ROWS, largest / ROWS_PER_LOOKUP);
  }
}
