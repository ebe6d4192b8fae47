package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.plan.QueryPlan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * The conditions of a block, sorted by the relations that they connect. A set of relations is a
 * long with a bit for each place in FROM, and the expressions have the sources of the tree.
 *
 * <p>Columns that equalities chain together form a <i>class</i>. Any two of its members can be the
 * keys of a join, whether or not the query wrote that equality.
 */
final class JoinGraph {
  final List<Condition> conditions = new ArrayList<>();
  final List<List<Expr.ColumnRef>> classes = new ArrayList<>();

  /** The relations that are left-joined. */
  long padded;

  private final int first;
  private final List<List<Expr>> filters = new ArrayList<>();
  private final Map<Integer, Condition> leftJoins = new HashMap<>();

  /** It can be tested once these relations are joined. */
  record Condition(Expr expr, long needs) {}

  /** The conditions have the block's own sources, which the tree numbers from the first. */
  JoinGraph(List<QueryPlan.Source> sources, List<Expr> where, int first) {
    this.first = first;
    for (int place = 0; place < sources.size(); place++) {
      filters.add(new ArrayList<>());
      List<Expr> on = sources.get(place).leftJoinOn();
      if (on != null) {
        addLeftJoin(place, on);
      }
    }
    where.forEach(this::add);
    where.stream()
        .flatMap(each -> Conditions.impliedBy(each).stream())
        .filter(each -> (Block.sourcesOf(each) & padded) == 0)
        .forEach(this::add);
    for (List<Expr.ColumnRef> members : classes) {
      Map<Integer, Expr> byRelation = new HashMap<>();
      for (Expr.ColumnRef member : members) {
        Expr earlier = byRelation.putIfAbsent(placeOf(member), member);
        if (earlier != null) {
          filters.get(placeOf(member)).add(Conditions.equal(earlier, member));
        }
      }
    }
  }

  /** Returns the conditions that narrow a relation before it is joined. */
  List<Expr> filtersOf(int place) {
    return filters.get(place);
  }

  /** Returns the rest of a left join's ON, which needs some relations before it. */
  Condition leftJoinOf(int place) {
    return Objects.requireNonNull(leftJoins.get(place));
  }

  int placeOf(Expr.ColumnRef column) {
    return column.source() - first;
  }

  long relationsOf(Expr expr) {
    return expr.columns().stream()
        .mapToLong(column -> 1L << placeOf(column))
        .reduce(0, (one, other) -> one | other);
  }

  private void addLeftJoin(int place, List<Expr> on) {
    long own = 1L << place;
    List<Expr> rest = new ArrayList<>();
    for (Expr condition : on) {
      (Block.sourcesOf(condition) == own ? filters.get(place) : rest)
          .add(condition.rewrite(FromPlanner.movedBy(first)));
    }
    Expr all = Conditions.allOf(rest);
    leftJoins.put(place, new Condition(all, relationsOf(all) & ~own));
    padded |= own;
  }

  private void add(Expr own) {
    // A condition on no column may narrow any relation that is not padded.
    long needs = own.columns().isEmpty() ? Long.lowestOneBit(~padded) : Block.sourcesOf(own);
    Expr condition = own.rewrite(FromPlanner.movedBy(first));
    List<Expr> sides = Conditions.argsOf(condition, Operator.EQUAL);
    if ((needs & padded) != 0) {
      conditions.add(new Condition(condition, needs));
    } else if (Long.bitCount(needs) == 1) {
      filters.get(Long.numberOfTrailingZeros(needs)).add(condition);
    } else if (!sides.isEmpty()
        && sides.get(0) instanceof Expr.ColumnRef one
        && sides.get(1) instanceof Expr.ColumnRef other) {
      unite(one, other);
    } else {
      conditions.add(new Condition(condition, needs));
    }
  }

  private void unite(Expr.ColumnRef one, Expr.ColumnRef other) {
    Set<Expr.ColumnRef> members = new LinkedHashSet<>(List.of(one, other));
    for (Iterator<List<Expr.ColumnRef>> each = classes.iterator(); each.hasNext(); ) {
      List<Expr.ColumnRef> known = each.next();
      if (known.contains(one) || known.contains(other)) {
        members.addAll(known);
        each.remove();
      }
    }
    classes.add(List.copyOf(members));
  }
}
