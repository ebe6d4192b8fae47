package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.tree.Intrinsics;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which named queries of a statement are computed once, and which stand where they are
 * named.
 */
final class Mentions {
  private final Map<Relation.Named, Integer> counts = new HashMap<>();

  private final boolean searchesViews;

  /** Nested loops want a flat view wherever it is named, so that each place finds its own rows. */
  Mentions(QueryPlan statement, boolean searchesViews) {
    this.searchesViews = searchesViews;
    count(statement);
  }

  /**
   * One that is mentioned once gains from the conditions around it. So does a plain one on tables,
   * which is no dearer to read twice than to keep.
   */
  boolean isInlined(Relation.Named named) {
    Integer count = counts.get(named);
    boolean isSearched = searchesViews && named.footprint().views().contains(named.name());
    return count != null
        && (count == 1
            || (named.query.footprint().flat() && (isSearched || Block.isPlain(named.query))));
  }

  /** Returns the query that stands in the place of a relation, or null if none does. */
  @Nullable QueryPlan queryOf(Relation relation) {
    if (relation instanceof Relation.Derived derived) {
      return derived.query();
    } else if (relation instanceof Relation.Named named && isInlined(named)) {
      return named.query;
    } else if (relation instanceof Relation.SetOperation set && !SetOperations.isUnionAll(set)) {
      return SetOperations.expand(set);
    } else if (relation instanceof Relation.View view) {
      // It reads as a table does, which holds a NUMERIC without its trailing zeros.
      Block stored = new Block(view.query());
      stored.outputs.replaceAll(Intrinsics::normal);
      return stored.toPlan();
    }
    return null;
  }

  private void count(QueryPlan query) {
    if (!query.footprint().flat()) {
      query.sources().forEach(source -> count(source.relation()));
      count(query.expressions());
    }
  }

  /** One subquery may stand in an expression several times, and is then planned once. */
  private void count(Stream<Expr> exprs) {
    Set<Expr.Subquery.Query> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Expr part : exprs.flatMap(Expr::parts).toList()) {
      if (part instanceof Expr.Subquery subquery
          && subquery.query() instanceof QueryPlan query
          && seen.add(query)) {
        count(query);
      }
    }
  }

  private void count(Relation relation) {
    if (relation instanceof Relation.Named named && counts.merge(named, 1, Integer::sum) == 1) {
      count(named.query);
    } else if (relation instanceof Relation.Derived derived) {
      count(derived.query());
    } else if (relation instanceof Relation.SetOperation set) {
      set.inputs().forEach(this::count);
    } else if (relation instanceof Relation.Literal literal) {
      count(literal.rows().stream().flatMap(List::stream));
    } else if (relation instanceof Relation.FullJoin join) {
      count(join.left());
      count(join.right());
      count(join.on().stream());
    }
  }
}
