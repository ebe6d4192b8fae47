package io.qcc.store.view;

import io.qcc.store.aggregate.GroupTable;
import io.qcc.store.aggregate.Measure;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.exec.Execution;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.planner.Joins;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.TableVersion;
import io.qcc.store.tree.JoinKind;
import io.qcc.store.tree.Node;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a materialized view keeps. All its joins are run as left joins, and whether each has found a
 * row is one more key. So it also serves queries that join fewer of its tables.
 *
 * @param measures the count of rows, which says when a group has gone, and then the others
 */
record View(String name, Star star, List<Expr> keys, List<Measure> measures) {
  static final Expr.Aggregate COUNT_OF_ROWS = countOf(Expr.Constant.TRUE);

  /** Throws unless a query can be a view. */
  static View of(String name, QueryPlan query) {
    QueryPlan.Aggregation groups = query.aggregation();
    if (groups == null || groups.sets().size() > 1 || query.sources().isEmpty()) {
      throw Refusal.NOT_SUPPORTED.of("A materialized view needs a plain GROUP BY on a table");
    }
    Set<Measure> measures = new LinkedHashSet<>(List.of(Measure.of(COUNT_OF_ROWS)));
    for (Expr.Aggregate aggregate : groups.aggregates()) {
      requireSubtractable(aggregate);
      measures.add(Measure.of(aggregate));
      measures.add(Measure.of(countOf(aggregate.arg())));
    }
    Star star =
        IntStream.range(0, query.sources().size())
            .mapToObj(root -> Star.of(query, root))
            .flatMap(Optional::stream)
            .findFirst()
            .orElseThrow(
                () ->
                    Refusal.NOT_SUPPORTED.of(
                        "A materialized view must join each table on its key"));
    List<Expr> keys =
        Stream.concat(groups.keys().stream(), star.joins().stream().map(star::isMatched))
            .distinct()
            .toList();
    return new View(name, star, keys, List.copyOf(measures));
  }

  /** Returns the versions of its tables, by their places in FROM. */
  List<TableVersion> tablesIn(PinnedSnapshot snapshot) {
    return star.tables().stream().map(table -> snapshot.table(table.name())).toList();
  }

  /** Returns the pages in which anything that it reads of a source may differ between versions. */
  BitSet differences(int source, TableVersion one, TableVersion other) {
    List<Expr> read = new ArrayList<>(keys);
    read.addAll(star.filters());
    measures.forEach(measure -> read.addAll(measure.inputs()));
    star.joins().forEach(join -> read.addAll(join.on()));
    BitSet pages = new BitSet();
    one.live.addDifferences(other.live, pages);
    read.stream()
        .flatMap(expr -> expr.columns().stream())
        .filter(column -> column.source() == source)
        .map(Expr.ColumnRef::column)
        .distinct()
        .forEach(column -> one.columns[column].addDifferences(other.columns[column], pages));
    return pages;
  }

  /** Groups some pages of the root, or with null all of them. */
  List<GroupTable> group(PinnedSnapshot snapshot, @Nullable BitSet pages, QueryBudget budget) {
    List<TableVersion> tables = tablesIn(snapshot);
    int root = star.root();
    TableVersion table = tables.get(root);
    double rows = pages == null ? table.rowCount : (double) pages.cardinality() * Page.CELLS;
    List<Expr> early = star.filtersOfRoot();
    Node node = new Node.Scan(root, table, snapshot.pager, List.of(), early, rows, pages);
    for (Star.Join join : star.joins()) {
      TableVersion joined = tables.get(join.source());
      Node scan =
          new Node.Scan(
              join.source(), joined, snapshot.pager, List.of(), List.of(), joined.rowCount);
      // The keys of a few changed pages spare the scan of a large dimension most of its rows.
      node =
          pages != null && rows < joined.rowCount
              ? Joins.of(JoinKind.RIGHT, scan, node, join.on(), rows)
              : Joins.of(JoinKind.LEFT, node, scan, join.on(), rows);
    }
    List<Expr> late = star.filters().stream().filter(each -> !early.contains(each)).toList();
    return Execution.group(new Node.Filter(node, late, rows), keys, measures, budget);
  }

  private static void requireSubtractable(Expr.Aggregate aggregate) {
    Expr.Aggregate.Function function = aggregate.function();
    if (!function.isBasic()) {
      throw Refusal.NOT_SUPPORTED.of(
          function + " is not supported in a materialized view: it keeps SUM, COUNT and AVG");
    } else if (aggregate.distinct()
        || function == Expr.Aggregate.Function.MIN
        || function == Expr.Aggregate.Function.MAX) {
      throw Refusal.NOT_SUPPORTED.of(
          "MIN, MAX and DISTINCT are not supported in a materialized view: it keeps SUM, COUNT and AVG");
    }
  }

  private static Expr.Aggregate countOf(Expr value) {
    return new Expr.Aggregate(Expr.Aggregate.Function.COUNT, value, false, Type.INTEGER);
  }
}
