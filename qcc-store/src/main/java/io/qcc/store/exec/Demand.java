package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.tree.Node;
import io.qcc.store.vector.KeyBitmap;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * What the operators above a node want of it.
 *
 * @param columns those that they read
 * @param filters what the joins among them will accept. The node may leave out other rows
 */
record Demand(Set<Expr.ColumnRef> columns, List<KeyFilter> filters) {
  static final Demand NOTHING = new Demand(Set.of(), List.of());

  /** A column must hold one of the first so many cells of a join's keys, and so not NULL. */
  record KeyFilter(Expr.ColumnRef column, KeyBitmap bitmap, Vector keys, int count) {
    KeyFilter on(Expr.ColumnRef other) {
      return new KeyFilter(other, bitmap, keys, count);
    }
  }

  /** Returns this with the columns of some expressions. */
  Demand plus(List<? extends Expr> exprs) {
    Set<Expr.ColumnRef> all = new LinkedHashSet<>(columns);
    exprs.forEach(expr -> expr.forEachColumn(all::add));
    return new Demand(all, filters);
  }

  Demand withFilters(List<KeyFilter> others) {
    return new Demand(columns, others);
  }

  /** Returns the part of it that is about one node's columns. */
  Demand of(Node node) {
    Set<Expr.ColumnRef> own = new LinkedHashSet<>(columns);
    own.removeIf(column -> !node.gives(column.source()));
    return new Demand(
        own, filters.stream().filter(each -> node.gives(each.column.source())).toList());
  }

  /** Returns its filters for the input of a node whose first columns are some expressions. */
  List<KeyFilter> filtersThrough(List<Expr> exprs, IntPredicate passes) {
    List<KeyFilter> passed = new ArrayList<>();
    for (KeyFilter filter : filters) {
      int index = filter.column.column();
      if (index < exprs.size()
          && passes.test(index)
          && exprs.get(index) instanceof Expr.ColumnRef inner) {
        passed.add(filter.on(inner));
      }
    }
    return passed;
  }

  List<Expr.ColumnRef> columnList() {
    return List.copyOf(columns);
  }
}
