package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Takes the subqueries out of the conditions of outer joins, since only a filter can join them. */
final class OnSubqueries {
  private OnSubqueries() {}

  static void rewrite(Block block) {
    for (int place = 0; place < block.sources.size(); place++) {
      List<Expr> on = block.sources.get(place).leftJoinOn();
      if (on != null && on.stream().anyMatch(SubqueryPlanner::needsJoin)) {
        long own = 1L << place;
        if (on.stream()
            .filter(SubqueryPlanner::needsJoin)
            .allMatch(each -> (Block.sourcesOf(each) & ~own) == 0)) {
          filterFirst(block, place, on);
        } else {
          joinByRowNumbers(block, place, on);
          place = 1;
        }
      }
    }
  }

  /** Whether a subquery in the conditions of a full join needs a row of each side. */
  static boolean needsBothSides(Relation.FullJoin join) {
    return join.on().stream()
        .flatMap(Expr::parts)
        .anyMatch(part -> part instanceof Expr.Subquery && Block.sourcesOf(part) == 0b11);
  }

  /**
   * Returns a full join as a left join, and then the right rows that have no match. Each side is
   * computed once.
   */
  static Relation asLeftJoins(Relation.FullJoin join) {
    Relation left = new Relation.Named("", QueryPlan.allOf(join.left()), false);
    Relation right = new Relation.Named("", QueryPlan.allOf(join.right()), false);
    List<Expr> columns = new ArrayList<>(left.columnsAs(0));
    Block pairs = new Block(QueryPlan.allOf(left));
    columns.addAll(pairs.join(right, join.on()));
    pairs.select(columns);

    Expr.Rule swapped =
        part ->
            part instanceof Expr.ColumnRef column
                ? new Expr.ColumnRef(1 - column.source(), column.column(), column.type())
                : null;
    Block marked = new Block(QueryPlan.allOf(left));
    marked.select(Stream.concat(marked.outputs.stream(), Stream.of(Expr.Constant.TRUE)).toList());
    Block unmatched = new Block(QueryPlan.allOf(right));
    List<Expr> padded = unmatched.join(marked.toRelation(), Expr.rewrite(join.on(), swapped));
    unmatched.filters.add(Typing.condition(Operator.IS_NULL, padded.get(padded.size() - 1)));
    unmatched.select(Expr.rewrite(columns, swapped));
    return SetOperations.unionAll(List.of(pairs.toPlan(), unmatched.toPlan()));
  }

  /** The conditions with subqueries name only the joined relation, so they can narrow it first. */
  private static void filterFirst(Block block, int place, List<Expr> on) {
    Block narrowed = new Block(QueryPlan.allOf(block.sources.get(place).relation()));
    narrowed.filters =
        Expr.rewrite(
            on.stream().filter(SubqueryPlanner::needsJoin).toList(),
            part ->
                part instanceof Expr.ColumnRef column
                    ? narrowed.outputs.get(column.column())
                    : null);
    List<Expr> rest = on.stream().filter(each -> !SubqueryPlanner.needsJoin(each)).toList();
    block.sources.set(place, new QueryPlan.Source(narrowed.toRelation(), rest));
  }

  /**
   * The rows of all that is before the join are kept and numbered. An inner join finds their
   * matches, and those are then left-joined to them by that number.
   */
  private static void joinByRowNumbers(Block block, int place, List<Expr> on) {
    List<Expr> earlier =
        block
            .toPlan()
            .expressions()
            .flatMap(expr -> expr.columns().stream())
            .filter(column -> column.source() < place)
            .distinct()
            .map(Expr.class::cast)
            .toList();
    List<Expr> kept = new ArrayList<>(earlier);
    kept.add(SetOperations.rowNumber(List.of(), List.of()));
    List<Expr> filters =
        block.filters.stream().filter(each -> Block.sourcesOf(each) >>> place == 0).toList();
    block.filters.removeAll(filters);
    Relation numbered =
        new Relation.Named(
            "",
            QueryPlan.selecting(kept, List.copyOf(block.sources.subList(0, place)), filters),
            false);
    List<Expr> lefts = numbered.columnsAs(0);
    Expr.Rule moved =
        part -> {
          if (!(part instanceof Expr.ColumnRef column)) {
            return null;
          }
          return column.source() < place
              ? lefts.get(earlier.indexOf(column))
              : new Expr.ColumnRef(column.source() - place + 1, column.column(), column.type());
        };

    Block matches = new Block(QueryPlan.allOf(numbered));
    Expr number = lefts.get(earlier.size());
    List<Expr> columns = new ArrayList<>(matches.join(block.sources.get(place).relation(), null));
    columns.add(number);
    matches.select(columns);
    matches.filters = Expr.rewrite(on, moved);

    block.sources.subList(0, place + 1).clear();
    block.rewrite(moved);
    Expr matched = new Expr.ColumnRef(1, columns.size() - 1, Type.INTEGER);
    block.sources.add(0, new QueryPlan.Source(numbered, null));
    block.sources.add(
        1, new QueryPlan.Source(matches.toRelation(), List.of(Conditions.equal(number, matched))));
  }
}
