package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import java.util.List;
import java.util.stream.Stream;

/**
 * Merges the queries in a block's FROM into it where it can, so that all joins are ordered
 * together.
 */
final class Flattener {
  /** An output is copied to each of its uses, so merging stops before a block grows past this. */
  private static final int MAX_PARTS = 2000;

  private Flattener() {}

  /** Returns a block with all merged that can be. Any other inlined query is a derived table. */
  static Block merged(QueryPlan query, Mentions mentions, QueryBudget budget) {
    Block block = new Block(query);
    for (int place = 0; place < block.sources.size(); ) {
      budget.check();
      QueryPlan inner = mentions.queryOf(block.sources.get(place).relation());
      if (inner == null) {
        place++;
      } else if (!merge(block, place, inner)) {
        block.sources.set(
            place,
            new QueryPlan.Source(
                new Relation.Derived(inner), block.sources.get(place).leftJoinOn()));
        place++;
      }
    }
    return block;
  }

  /** Merges the query at a place in FROM, and returns whether it could. */
  private static boolean merge(Block block, int place, QueryPlan inner) {
    List<Expr> on = block.sources.get(place).leftJoinOn();
    int added = inner.sources().size() - 1;
    // One place is kept free for a domain.
    if (!isMergeable(inner, on != null)
        || block.sources.size() + added >= Block.MAX_SOURCES
        || wouldSwell(block, place, inner)) {
      return false;
    }
    QueryPlan moved =
        inner.map(
            expr ->
                expr.rewrite(
                    part -> part instanceof Expr.ColumnRef column ? shifted(column, place) : null));
    block.rewrite(
        part -> {
          if (!(part instanceof Expr.ColumnRef column)) {
            return null;
          }
          return column.source() == place
              ? moved.outputs().get(column.column())
              : shifted(column, column.source() > place ? added : 0);
        });
    List<Expr> movedOn = block.sources.remove(place).leftJoinOn();
    if (movedOn == null) {
      block.sources.addAll(place, moved.sources());
      block.filters.addAll(0, moved.filters()); // They may guard the outputs that others use.
    } else {
      List<Expr> all = Stream.concat(moved.filters().stream(), movedOn.stream()).toList();
      block.sources.add(place, new QueryPlan.Source(moved.sources().get(0).relation(), all));
    }
    return true;
  }

  /** Where a left join finds no row, a computed output must be NULL as a column is. */
  private static boolean isMergeable(QueryPlan inner, boolean leftJoined) {
    return Block.isPlain(inner)
        && inner.order().isEmpty()
        && !inner.sources().isEmpty()
        && inner.outputs().stream().noneMatch(Expr::hasSubquery)
        && (!leftJoined
            || (inner.sources().size() == 1
                && inner.outputs().stream().allMatch(Expr.ColumnRef.class::isInstance)
                && inner.filters().stream().noneMatch(Expr::hasSubquery)));
  }

  private static boolean wouldSwell(Block block, int place, QueryPlan inner) {
    long[] sizes = inner.outputs().stream().mapToLong(output -> output.parts().count()).toArray();
    long before = block.toPlan().expressions().flatMap(Expr::parts).count();
    long added =
        block
            .toPlan()
            .expressions()
            .flatMap(Expr::parts)
            .mapToLong(
                part ->
                    part instanceof Expr.ColumnRef column && column.source() == place
                        ? sizes[column.column()] - 1
                        : 0)
            .sum();
    return added > 0 && before + added > MAX_PARTS;
  }

  private static Expr shifted(Expr.ColumnRef column, int by) {
    return new Expr.ColumnRef(column.source() + by, column.column(), column.type());
  }
}
