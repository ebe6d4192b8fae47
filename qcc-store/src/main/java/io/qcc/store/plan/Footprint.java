package io.qcc.store.plan;

import io.qcc.store.expr.Expr;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a query uses, with all that is nested in it. Each query has its own ready, so that nobody
 * has to walk a plan, and nobody can overlook the tables of a subquery.
 *
 * @param tables the stored tables that it reads
 * @param views the plain and materialized views that it names
 * @param flat whether it is one SELECT on stored tables, with no subquery, no window and only basic
 *     aggregates. Nested loops can run all of such a query
 * @param groups whether any part of it groups rows, in which case a materialized view may serve
 * @param correlated whether it uses the arguments of the subquery that it is, or lies in
 */
public record Footprint(
    Set<String> tables, Set<String> views, boolean flat, boolean groups, boolean correlated) {

  static Footprint ofTable(String name) {
    return new Footprint(Set.of(name), Set.of(), true, false, false);
  }

  static Footprint of(List<? extends Relation> relations, Stream<Expr> exprs) {
    Sum sum = new Sum();
    for (Relation relation : relations) {
      Footprint own = relation.footprint();
      sum.add(own);
      sum.correlated |= own.correlated;
    }
    exprs.flatMap(Expr::parts).forEach(sum::add);
    return new Footprint(
        Set.copyOf(sum.tables), Set.copyOf(sum.views), sum.flat, sum.groups, sum.correlated);
  }

  Footprint nested() {
    return new Footprint(tables, views, false, groups, correlated);
  }

  Footprint grouping() {
    return new Footprint(tables, views, flat, true, correlated);
  }

  Footprint throughView(String name) {
    Set<String> all = new HashSet<>(views);
    all.add(name);
    return new Footprint(tables, Set.copyOf(all), false, groups, correlated);
  }

  private static final class Sum {
    final Set<String> tables = new HashSet<>();
    final Set<String> views = new HashSet<>();
    boolean flat = true;
    boolean groups;
    boolean correlated;

    void add(Footprint part) {
      tables.addAll(part.tables);
      views.addAll(part.views);
      flat &= part.flat;
      groups |= part.groups;
    }

    /** What a subquery uses of the queries around it is among its arguments, which come too. */
    void add(Expr part) {
      if (part instanceof Expr.Subquery subquery && subquery.query() instanceof QueryPlan query) {
        add(query.footprint());
      }
      correlated |= part instanceof Expr.Outer;
      flat &=
          !(part instanceof Expr.Subquery
              || part instanceof Expr.Outer
              || part instanceof Expr.Window
              || (part instanceof Expr.Aggregate aggregate && !aggregate.function().isBasic()));
    }
  }
}
