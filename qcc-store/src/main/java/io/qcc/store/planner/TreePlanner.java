package io.qcc.store.planner;

import io.qcc.store.exec.Execution;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.tree.Node;
import io.qcc.store.tree.Tree;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Turns a bound query into the tree of operators for one execution. Confined to one thread. */
public final class TreePlanner {
  final Tables tables;
  final ParameterValues values;
  final QueryBudget budget;
  final Estimator estimator;
  final SubqueryPlanner subqueries = new SubqueryPlanner(this);
  private final Mentions mentions;
  private final Map<Relation.Named, Tree> shared = new HashMap<>();
  private final Map<Expr, Expr> rowCounts = new HashMap<>();
  private int sources;

  private TreePlanner(QueryPlan query, Tables tables, ParameterValues values, QueryBudget budget) {
    this.tables = tables;
    this.values = values;
    this.budget = budget;
    this.mentions = new Mentions(query, false);
    this.estimator = new Estimator(budget, query.sources().size() > 1 || !query.footprint().flat());
  }

  public static Tree plan(
      QueryPlan query, Tables tables, ParameterValues values, QueryBudget budget) {
    return new TreePlanner(query, tables, values, budget).plan(query, true);
  }

  /** Plans a nested query, which has no arguments. */
  Tree plan(QueryPlan query) {
    return plan(query, false);
  }

  /** Returns the first of so many numbers for sources. */
  int newSources(int count) {
    sources += count;
    return sources - count;
  }

  /** Returns a node with the columns of a relation that is not a stored table, as a source. */
  Node.Source open(Relation relation, int source) {
    if (relation instanceof Relation.Domain domain) {
      return subqueries.domainOf(domain, source);
    } else if (relation instanceof Relation.Given && tables instanceof Tables.Given given) {
      return new Node.Given(
          source, relation.columns().stream().map(Schema.Field::type).toList(), given.rows());
    } else if (relation instanceof Relation.Named named && !mentions.isInlined(named)) {
      if (!shared.containsKey(named)) {
        shared.put(named, plan(named.query));
      }
      return new Node.Shared(source, named.name(), Objects.requireNonNull(shared.get(named)));
    } else if (relation instanceof Relation.Literal literal) {
      List<List<Expr>> rows =
          literal.rows().stream().map(row -> row.stream().map(this::close).toList()).toList();
      return rows.stream().flatMap(List::stream).anyMatch(SubqueryPlanner::needsJoin)
          ? open(SetOperations.asUnion(literal), source)
          : new Node.Literal(source, rows);
    } else if (relation instanceof Relation.FullJoin join) {
      return OnSubqueries.needsBothSides(join)
          ? open(OnSubqueries.asLeftJoins(join), source)
          : new Node.Project(source, List.of(new FromPlanner(this).fullJoin(join)));
    } else if (relation instanceof Relation.SetOperation set && SetOperations.isUnionAll(set)) {
      return new Node.Project(source, set.inputs().stream().map(this::plan).toList());
    }
    return new Node.Project(
        source,
        List.of(
            plan(
                Objects.requireNonNullElseGet(
                    mentions.queryOf(relation), () -> QueryPlan.allOf(relation)))));
  }

  /** Puts in the values of the parameters, and plans the subqueries that become constants. */
  Expr close(Expr open) {
    return subqueries.planConstants(values.substitute(open));
  }

  /** Returns the value of a LIMIT or an OFFSET. */
  long rowCount(Expr open) {
    return Planner.rowCount(values.substitute(settled(open)));
  }

  /** The tree depends on a LIMIT and an OFFSET, so a subquery in one is run now, and only once. */
  private Expr settled(Expr count) {
    if (!count.hasSubquery() || count.needsGroups() || !count.columns().isEmpty()) {
      return count;
    }
    Expr known = rowCounts.get(count);
    if (known == null) {
      Tree tree = plan(QueryPlan.selecting(List.of(count), List.of(), List.of()));
      known = Typing.constant(Execution.run(tree, budget).next()[0]);
      rowCounts.put(count, known);
    }
    return known;
  }

  private Tree plan(QueryPlan query, boolean outermost) {
    budget.check();
    Block block = closed(query);
    Node node = ViewMatcher.replaceGrouping(block, this);
    if (node == null) {
      rewrite(block);
      node = new FromPlanner(this).join(block);
    }
    return new SelectPlanner(this, node, outermost).finish(block);
  }

  private Block closed(QueryPlan query) {
    Block block = Flattener.merged(query, mentions, budget);
    block.offset = settled(block.offset);
    block.limit = settled(block.limit);
    block.map(this::close);
    return block;
  }

  private void rewrite(Block block) {
    Pushdown.ofHaving(block);
    block.sources.replaceAll(
        each ->
            each.leftJoinOn() == null
                ? each
                : new QueryPlan.Source(each.relation(), Conditions.simplify(each.leftJoinOn())));
    Pushdown.throughLeftJoins(block);
    block.filters = Conditions.simplify(block.filters);
    OnSubqueries.rewrite(block);
    SemiJoins.rewrite(block, this::close);
    Pushdown.intoQueries(block);
  }
}
