package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.page.Pager;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.table.TableVersion;
import io.qcc.store.tree.JoinKind;
import io.qcc.store.tree.Node;
import io.qcc.store.tree.Tree;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans the FROM and the WHERE of a block, but for the conditions that need a subquery joined. */
final class FromPlanner {
  private final TreePlanner planner;

  FromPlanner(TreePlanner planner) {
    this.planner = planner;
  }

  /**
   * Returns the joined rows. The block is left with the other conditions, and with its expressions
   * over the columns of those rows.
   */
  Node join(Block block) {
    List<Expr> conditions =
        block.filters.stream().filter(each -> !SubqueryPlanner.needsJoin(each)).toList();
    block.filters.removeIf(each -> !SubqueryPlanner.needsJoin(each));

    List<QueryPlan.Source> sources = List.copyOf(block.sources);
    block.sources.clear();
    int first = planner.newSources(Math.max(1, sources.size()));
    block.rewrite(movedBy(first));
    if (sources.isEmpty()) {
      return planner.estimator.filter(new Node.Literal(first, List.of(List.of())), conditions);
    }
    JoinGraph graph = new JoinGraph(sources, conditions, first);
    List<Node> leaves = new ArrayList<>();
    for (int place = 0; place < sources.size(); place++) {
      leaves.add(leafOf(sources.get(place).relation(), first + place, graph.filtersOf(place)));
    }
    return new JoinOrderer(graph, leaves, planner.estimator).best();
  }

  Tree fullJoin(Relation.FullJoin join) {
    int first = planner.newSources(2);
    Node[] sides = {
      leafOf(join.left(), first, List.of()), leafOf(join.right(), first + 1, List.of())
    };
    List<Expr> on = new ArrayList<>();
    for (Expr condition : Conditions.simplify(join.on().stream().map(planner::close).toList())) {
      on.add(condition.rewrite(movedBy(first)).rewrite(part -> joinedToOneSide(part, sides)));
    }
    int build = sides[0].rows() < sides[1].rows() ? 0 : 1;
    Node node =
        Joins.of(
            JoinKind.FULL, sides[1 - build], sides[build], on, sides[0].rows() + sides[1].rows());
    return new Tree(
        node,
        Stream.concat(
                join.left().columnsAs(first).stream(), join.right().columnsAs(first + 1).stream())
            .toList());
  }

  /** Returns the rule that numbers a block's sources from another first. */
  static Expr.Rule movedBy(int first) {
    return part ->
        part instanceof Expr.ColumnRef column
            ? new Expr.ColumnRef(first + column.source(), column.column(), column.type())
            : null;
  }

  private @Nullable Expr joinedToOneSide(Expr part, Node[] sides) {
    if (!(part instanceof Expr.Subquery) || !SubqueryPlanner.needsJoin(part)) {
      return null;
    }
    int side = Joins.isOf(part, sides[0]) ? 0 : 1;
    Tree joined = planner.subqueries.join(sides[side], List.of(part));
    sides[side] = joined.root();
    return joined.outputs().get(0);
  }

  private Node leafOf(Relation relation, int source, List<Expr> filters) {
    if (relation instanceof Relation.Table && planner.tables instanceof Tables.InSnapshot stored) {
      TableVersion table = stored.snapshot().table(relation.name());
      Pager pager = stored.snapshot().pager;
      // Conditions that cannot fail are cheap too, and may go first without changing any result.
      List<Expr> ordered =
          filters.stream().sorted(Comparator.comparingInt(FromPlanner::costOf)).toList();
      double rows = planner.estimator.rowsOf(table, pager, filters);
      return new Node.Scan(
          source, table, pager, stored.indexes().apply(relation.name()), ordered, rows);
    }
    return planner.estimator.filter(planner.open(relation, source), filters);
  }

  private static int costOf(Expr filter) {
    if (!Conditions.cannotFail(filter)) {
      return 2;
    }
    return filter.contains(part -> !Conditions.argsOf(part, Operator.LIKE).isEmpty()) ? 1 : 0;
  }
}
