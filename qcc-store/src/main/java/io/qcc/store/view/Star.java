package io.qcc.store.view;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A FROM and a WHERE in which each row of one table, the root, finds at most one row of each other
 * table, by that table's key. So the root's pages can be grouped apart from each other.
 *
 * @param tables by their places in FROM
 * @param joins in an order in which each uses only the root and those before it
 * @param filters the conditions that belong to no join
 */
record Star(List<Schema> tables, int root, List<Join> joins, List<Expr> filters) {
  /** Each equality among its conditions has the joined table on the left. */
  record Join(int source, boolean left, List<Expr> on) {}

  /** Returns nothing unless a block, whose sources are all tables, is a star with this root. */
  static Optional<Star> of(QueryPlan block, int root) {
    List<QueryPlan.Source> sources = block.sources();
    if (sources.get(root).leftJoinOn() != null) {
      return Optional.empty();
    }
    List<Schema> tables =
        sources.stream().map(source -> ((Relation.Table) source.relation()).schema()).toList();
    List<Expr> filters = new ArrayList<>(block.filters());
    List<Join> joins = new ArrayList<>();
    BitSet waiting = new BitSet();
    waiting.set(0, sources.size());
    waiting.clear(root);
    for (int place = waiting.nextSetBit(0); place >= 0; ) {
      Join join =
          joinOf(place, tables.get(place), sources.get(place).leftJoinOn(), filters, waiting);
      if (join != null) {
        joins.add(join);
        waiting.clear(place);
      }
      place = waiting.nextSetBit(join != null ? 0 : place + 1);
    }
    return waiting.isEmpty()
        ? Optional.of(new Star(tables, root, joins, filters))
        : Optional.empty();
  }

  /** Returns the condition that a join has found a row. */
  Expr isMatched(Join join) {
    Expr key = keyOf(tables.get(join.source), join.source).get(0);
    return Typing.condition(Operator.NOT, Typing.condition(Operator.IS_NULL, key));
  }

  /** Returns the filters that name no table but the root. */
  List<Expr> filtersOfRoot() {
    return filters.stream()
        .filter(filter -> filter.sources().stream().allMatch(source -> source == root))
        .toList();
  }

  /** Returns null unless a table can be joined now. An inner join takes its filters out. */
  private static @Nullable Join joinOf(
      int place,
      Schema table,
      @Nullable List<Expr> leftJoinOn,
      List<Expr> filters,
      BitSet waiting) {
    BitSet others = (BitSet) waiting.clone();
    others.clear(place);
    List<Expr> on = new ArrayList<>();
    List<Expr> rest = new ArrayList<>();
    Set<Expr> fixed = new HashSet<>();
    for (Expr condition : leftJoinOn != null ? leftJoinOn : filters) {
      List<Expr> sides = sidesOf(condition, place, waiting);
      if (sides.isEmpty()) {
        rest.add(condition);
      } else {
        on.add(new Expr.Operation(Operator.EQUAL, sides, Type.BOOLEAN));
        fixed.add(sides.get(0));
      }
    }
    if (table.key().isEmpty() || !fixed.containsAll(keyOf(table, place))) {
      return null;
    } else if (leftJoinOn == null) {
      filters.retainAll(new HashSet<>(rest));
      return new Join(place, false, on);
    }
    on.addAll(rest);
    return rest.stream().anyMatch(condition -> condition.sources().intersects(others))
        ? null
        : new Join(place, true, on);
  }

  /** Returns a table's side of an equality and then that of the joined tables, or else nothing. */
  private static List<Expr> sidesOf(Expr condition, int place, BitSet waiting) {
    if (condition instanceof Expr.Operation call && call.operator() == Operator.EQUAL) {
      for (int side = 0; side < 2; side++) {
        BitSet own = call.args().get(side).sources();
        BitSet other = call.args().get(1 - side).sources();
        if (own.get(place)
            && own.cardinality() == 1
            && !other.isEmpty()
            && !other.intersects(waiting)) {
          return List.of(call.args().get(side), call.args().get(1 - side));
        }
      }
    }
    return List.of();
  }

  private static List<Expr> keyOf(Schema table, int source) {
    return table.key().stream()
        .map(table::indexOf)
        .<Expr>map(column -> new Expr.ColumnRef(source, column, table.columns().get(column).type()))
        .toList();
  }
}
