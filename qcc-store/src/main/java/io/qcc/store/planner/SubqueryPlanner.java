package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.tree.JoinKind;
import io.qcc.store.tree.Node;
import io.qcc.store.tree.Tree;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plans the subqueries of expressions. One that gives a value and has no arguments becomes a
 * constant. Any other is joined to the rows that ask for it, and so none is run for each row.
 */
final class SubqueryPlanner {
  private final TreePlanner planner;
  private final IdentityHashMap<Expr.Subquery.Query, Tree> constants = new IdentityHashMap<>();
  private final Map<Integer, Node.Correlate> correlations = new HashMap<>();

  SubqueryPlanner(TreePlanner planner) {
    this.planner = planner;
  }

  /** Whether an expression has a subquery that {@link #planConstants} leaves. */
  static boolean needsJoin(Expr expr) {
    return expr.contains(
        part -> part instanceof Expr.Subquery subquery && subquery.query() instanceof QueryPlan);
  }

  Expr planConstants(Expr expr) {
    return !needsJoin(expr)
        ? expr
        : expr.rewrite(
            part -> part instanceof Expr.Subquery subquery ? asConstant(subquery) : null);
  }

  Node.Source domainOf(Relation.Domain domain, int source) {
    Node.Correlate of = Objects.requireNonNull(correlations.get(domain.correlation()));
    return new Node.Domain(source, of, planner.estimator.groupsOf(of.arguments(), of.input()));
  }

  /** Returns the rows of a node that pass some conditions. Those with no subquery go first. */
  Node filter(Node input, List<Expr> conditions) {
    Node node =
        planner.estimator.filter(
            input, conditions.stream().filter(each -> !needsJoin(each)).toList());
    Joiner joiner = new Joiner(node);
    conditions.stream().filter(SubqueryPlanner::needsJoin).forEach(joiner::keep);
    return joiner.node;
  }

  /** Joins the subqueries of some expressions to a node, and returns those over its columns. */
  Tree join(Node input, List<? extends Expr> exprs) {
    Joiner joiner = new Joiner(input);
    List<Expr> outputs = exprs.stream().map(joiner::replaceIn).toList();
    return new Tree(joiner.node, outputs);
  }

  /** A second row is all that a scalar subquery needs to fail, and one is enough for EXISTS. */
  private @Nullable Expr asConstant(Expr.Subquery subquery) {
    if (subquery.kind() == Expr.Subquery.Kind.IN
        || !subquery.arguments().isEmpty()
        || !(subquery.query() instanceof QueryPlan query)) {
      return null;
    }
    Tree tree = constants.get(query);
    if (tree == null) {
      boolean exists = subquery.kind() == Expr.Subquery.Kind.EXISTS;
      Block first = new Block(query);
      first.limit = Typing.constant(Math.min(exists ? 1 : 2, planner.rowCount(query.limit())));
      if (exists && !query.distinct()) {
        first.select(List.of());
      }
      tree = planner.plan(first.toPlan());
      constants.put(query, tree);
    }
    return new Expr.Subquery(
        subquery.kind(), tree, List.of(), List.of(), subquery.column(), subquery.type());
  }

  /** Adds joins to a node. Equal subqueries share one. */
  private final class Joiner {
    Node node;
    private final Map<Expr.Subquery, List<Expr>> joined = new HashMap<>();

    Joiner(Node node) {
      this.node = node;
    }

    void keep(Expr condition) {
      List<Expr> negated = Conditions.argsOf(condition, Operator.NOT);
      if ((negated.isEmpty() ? condition : negated.get(0)) instanceof Expr.Subquery subquery
          && subquery.kind() == Expr.Subquery.Kind.EXISTS
          && subquery.children().stream().noneMatch(SubqueryPlanner::needsJoin)) {
        exists(subquery, negated.isEmpty() ? JoinKind.SEMI : JoinKind.ANTI);
      } else {
        List<Expr> plain = List.of(replaceIn(condition));
        node = planner.estimator.filter(node, plain);
      }
    }

    Expr replaceIn(Expr expr) {
      if (!needsJoin(expr)) {
        return expr;
      }
      Expr inside = expr.withChildren(expr.children().stream().map(this::replaceIn).toList());
      if (!(inside instanceof Expr.Subquery asked)) {
        return inside;
      }
      Expr.Subquery any =
          new Expr.Subquery(
              asked.kind(), asked.query(), asked.arguments(), asked.operands(), 0, Type.BOOLEAN);
      List<Expr> columns = joined.get(any);
      if (columns == null) {
        columns =
            switch (asked.kind()) {
              case SCALAR ->
                  Objects.requireNonNullElseGet(totalsByKeys(asked), () -> scalar(asked));
              case EXISTS ->
                  List.of(
                      Typing.coalesce(
                          List.of(exists(asked, JoinKind.MARK), Typing.constant(false))));
              case IN -> List.of(in(asked));
            };
        joined.put(any, columns);
      }
      return columns.get(asked.column());
    }

    /**
     * A subquery with fewer rows than ask for it is best read whole, if its equalities allow that.
     */
    private Expr exists(Expr.Subquery subquery, JoinKind kind) {
      QueryPlan query = (QueryPlan) subquery.query();
      SemiJoins.Membership in = isSmall(query) ? SemiJoins.membershipOf(subquery) : null;
      if (in != null) {
        return test(kind, in.operands().stream().map(planner::close).toList(), in.query());
      }
      Block rows = new Block(query);
      if (!query.distinct() || !Block.isLimited(query)) {
        rows.select(List.of());
        rows.distinct = false;
      }
      if (query.offset().equals(QueryPlan.NO_OFFSET) && planner.rowCount(query.limit()) > 0) {
        rows.limit = QueryPlan.NO_LIMIT;
      }
      Block ids = Block.over(correlate(subquery, KeyedSubquery.byExtremes(rows.toPlan())));
      ids.select(ids.outputs.subList(ids.width - 1, ids.width));
      ids.distinct = true;
      return test(kind, List.of(id()), ids.toPlan());
    }

    private Expr in(Expr.Subquery subquery) {
      QueryPlan query = (QueryPlan) subquery.query();
      if (subquery.arguments().isEmpty()) {
        return test(JoinKind.MARK, subquery.operands(), query);
      }
      QueryPlan rows = SemiJoins.distinctRowsOf(correlate(subquery, query));
      return test(
          JoinKind.MARK,
          Stream.concat(subquery.operands().stream(), Stream.of(id())).toList(),
          rows);
    }

    /**
     * Does the same for a subquery of totals, which it groups by its keys. Returns null if it
     * cannot.
     */
    private @Nullable List<Expr> totalsByKeys(Expr.Subquery subquery) {
      QueryPlan query = (QueryPlan) subquery.query();
      QueryPlan.Aggregation groups = query.aggregation();
      if (groups == null || !isSmall(query) || !givesTotalsOnly(query, groups)) {
        return null;
      }
      KeyedSubquery keyed = KeyedSubquery.of(query);
      keyed.rest().groupBy(keyed.keys(), groups.aggregates());
      Relation totals = keyed.rest().toRelation();
      if (totals.footprint().correlated()) {
        return null;
      }
      int count = keyed.keys().size();
      List<Expr> columns = leftJoin(totals, keyed.probesFor(subquery));
      return Expr.rewrite(
          query.outputs().subList(0, query.columns().size()).stream().map(planner::close).toList(),
          part -> {
            if (part instanceof Expr.Slot slot) {
              return Decorrelator.evenOfNoRows(
                  groups.aggregates().get(slot.index()), columns.get(count + slot.index()));
            }
            return part instanceof Expr.Outer outer
                ? subquery.arguments().get(outer.index())
                : null;
          });
    }

    private boolean givesTotalsOnly(QueryPlan query, QueryPlan.Aggregation groups) {
      return groups.keys().isEmpty()
          && groups.sets().size() == 1
          && groups.having().equals(Expr.Constant.TRUE)
          && !Block.isLimited(query)
          && !Block.hasWindow(query)
          && query.outputs().stream().noneMatch(Expr::hasSubquery);
    }

    /** Joins a relation whose first columns are its key, and returns all its columns. */
    private List<Expr> leftJoin(Relation relation, List<Expr> probes) {
      Node.Source build = planner.open(relation, planner.newSources(1));
      List<Expr> columns = relation.columnsAs(build.source());
      List<Expr> closed = probes.stream().map(planner::close).toList();
      node =
          Joins.onKeys(
              JoinKind.LEFT,
              node,
              build,
              closed,
              columns.subList(0, probes.size()),
              List.of(),
              Node.Join.NO_MARK,
              node.rows());
      return columns;
    }

    private List<Expr> scalar(Expr.Subquery subquery) {
      QueryPlan query = (QueryPlan) subquery.query();
      int width = query.columns().size();
      Block rows = Block.over(correlate(subquery, query));
      boolean mayHaveMany = !hasAtMostOneRow(query);
      List<Expr> values = List.copyOf(rows.outputs.subList(0, width));
      Expr own = rows.outputs.get(width);
      if (mayHaveMany) {
        List<Expr.Aggregate> aggregates = new ArrayList<>();
        values.forEach(
            value ->
                aggregates.add(
                    new Expr.Aggregate(Expr.Aggregate.Function.MIN, value, false, value.type())));
        aggregates.add(
            new Expr.Aggregate(
                Expr.Aggregate.Function.COUNT, Expr.Constant.TRUE, false, Type.INTEGER));
        rows.groupBy(List.of(own), aggregates);
      } else {
        rows.select(Stream.concat(Stream.of(own), values.stream()).toList());
      }
      List<Expr> columns = leftJoin(rows.toRelation(), List.of(id()));
      return columns.subList(1, width + 1).stream()
          .map(value -> mayHaveMany ? Intrinsics.scalar(value, columns.get(width + 1)) : value)
          .toList();
    }

    /** Joins a query on all its columns, and returns the mark, which only a MARK join has. */
    private Expr test(JoinKind kind, List<Expr> operands, QueryPlan query) {
      Tree build = planner.plan(query);
      int mark = kind == JoinKind.MARK ? planner.newSources(1) : Node.Join.NO_MARK;
      double rows = node.rows() * (kind == JoinKind.MARK ? 1 : 0.5);
      node =
          Joins.onKeys(kind, node, build.root(), operands, build.outputs(), List.of(), mark, rows);
      return new Expr.ColumnRef(mark, 0, Type.BOOLEAN);
    }

    /**
     * Numbers the arguments, and returns a query's rows for all of them, each with that id last.
     */
    private QueryPlan correlate(Expr.Subquery subquery, QueryPlan query) {
      Node.Correlate numbered =
          new Node.Correlate(planner.newSources(1), node, subquery.arguments());
      correlations.put(numbered.source(), numbered);
      node = numbered;
      List<Expr> columns = Stream.concat(Stream.of(id()), subquery.arguments().stream()).toList();
      return new Decorrelator(
              new Relation.Domain(numbered.source(), Block.fieldsOf(columns)), planner)
          .decorrelate(query);
    }

    private Expr id() {
      return new Expr.ColumnRef(((Node.Correlate) node).source(), 0, Type.INTEGER);
    }

    private boolean isSmall(QueryPlan query) {
      return planner.tables instanceof Tables.InSnapshot stored
          && query.sources().size() == 1
          && query.reads().stream()
              .allMatch(name -> stored.snapshot().table(name).rowCount <= node.rows());
    }

    private boolean hasAtMostOneRow(QueryPlan query) {
      QueryPlan.Aggregation groups = query.aggregation();
      return (groups != null && groups.keys().isEmpty() && groups.sets().size() == 1)
          || (query.sources().isEmpty() && groups == null)
          || planner.rowCount(query.limit()) <= 1;
    }
  }
}
