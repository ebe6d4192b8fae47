package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Rewrites IN and EXISTS so that nested loops read no more rows than decide them. */
final class Memberships {
  private static final Expr UNKNOWN = new Expr.Constant(null, Type.BOOLEAN);

  private final NestedPlans known;
  private final Predicate<QueryPlan> isSelective;
  private final Predicate<QueryPlan> isNeverNull;

  /** The second test is of a query's first column. */
  Memberships(
      NestedPlans known, Predicate<QueryPlan> isSelective, Predicate<QueryPlan> isNeverNull) {
    this.known = known;
    this.isSelective = isSelective;
    this.isNeverNull = isNeverNull;
  }

  /** Returns a block with a condition as a join, whose distinct rows are its last source. */
  static QueryPlan joined(QueryPlan query, Expr condition, SemiJoins.Membership in) {
    Block block = new Block(query);
    block.filters.remove(condition);
    List<Expr> columns =
        block.join(new Relation.Derived(SemiJoins.distinctRowsOf(in.query())), null);
    for (int i = 0; i < columns.size(); i++) {
      block.filters.add(Conditions.equal(in.operands().get(i), columns.get(i)));
    }
    return block.toPlan();
  }

  /** Whether it is the query of an EXISTS that the first row of a table decides. */
  static boolean wantsAnyRow(QueryPlan query) {
    return query.outputs().isEmpty() && query.filtersOneTable() && query.filters().isEmpty();
  }

  /** Returns a block in which each IN searches for its values, if a key or an index has them. */
  QueryPlan withProbes(QueryPlan query) {
    if (query.footprint().flat()) {
      return query;
    }
    Block block = new Block(query);
    // In WHERE, NULL is as good as FALSE.
    block.filters.replaceAll(
        each ->
            each instanceof Expr.Subquery in ? Objects.requireNonNullElse(matchOf(in), in) : each);
    block.map(this::rewrite);
    return block.toPlan();
  }

  private Expr rewrite(Expr expr) {
    if (!expr.hasSubquery()) {
      return expr;
    }
    Expr inside = expr.withChildren(expr.children().stream().map(this::rewrite).toList());
    if (!(inside instanceof Expr.Subquery subquery)) {
      return inside;
    }
    QueryPlan query = (QueryPlan) subquery.query();
    if (subquery.kind() == Expr.Subquery.Kind.EXISTS && !query.outputs().isEmpty()) {

      return exists(withoutOutputs(query), subquery.arguments());
    }
    Expr match =
        subquery.operands().size() == 1 && isNeverNull.test(query) ? matchOf(subquery) : null;
    if (match == null) {
      return subquery;
    }
    Expr isNull = Typing.operation(Operator.IS_NULL, Type.BOOLEAN, subquery.operands());
    Expr ofNull = choice(exists(withoutOutputs(query), List.of()), UNKNOWN, Typing.constant(false));
    return choice(isNull, ofNull, match);
  }

  /** Returns an EXISTS that is TRUE exactly when an IN is, or null if it would read more rows. */
  private @Nullable Expr matchOf(Expr.Subquery in) {
    QueryPlan query = (QueryPlan) in.query();
    if (in.kind() != Expr.Subquery.Kind.IN
        || !in.arguments().isEmpty()
        || Block.isLimited(query)
        || in.operands().stream().anyMatch(Expr::hasSubquery)) {
      return null;
    }
    QueryPlan probe =
        known.probes.computeIfAbsent(
            new NestedPlans.Identity(query), absent -> probeOf(query, in.operands()));
    return isSelective.test(probe) ? exists(probe, in.operands()) : null;
  }

  /** Returns the rows of a query that equal some arguments, with no outputs. */
  private static QueryPlan probeOf(QueryPlan query, List<Expr> operands) {
    Block matches = rowsOf(query);
    for (int i = 0; i < operands.size(); i++) {
      matches.filters.add(
          Conditions.equal(matches.outputs.get(i), new Expr.Outer(i, operands.get(i).type())));
    }
    matches.select(List.of());
    return matches.toPlan();
  }

  /** Returns a query that has a row exactly when another has. */
  private QueryPlan withoutOutputs(QueryPlan query) {
    return known.withoutOutputs.computeIfAbsent(
        new NestedPlans.Identity(query),
        absent -> {
          Block rows =
              query.distinct() && Block.isLimited(query) ? Block.over(query) : new Block(query);
          rows.distinct = false;
          rows.select(List.of());
          return rows.toPlan();
        });
  }

  /** Returns a block whose conditions can test the columns of a query. */
  private static Block rowsOf(QueryPlan query) {
    if (Block.isLimited(query) || query.aggregation() != null || Block.hasWindow(query)) {
      return Block.over(query);
    }
    Block rows = new Block(query);
    rows.distinct = false;
    return rows;
  }

  private static Expr exists(QueryPlan query, List<Expr> arguments) {
    List<Expr> used = query.footprint().correlated() ? arguments : List.of();
    return new Expr.Subquery(Expr.Subquery.Kind.EXISTS, query, used, List.of(), 0, Type.BOOLEAN);
  }

  private static Expr choice(Expr condition, Expr then, Expr otherwise) {
    return Typing.operation(Operator.CASE, Type.BOOLEAN, List.of(condition, then, otherwise));
  }
}
