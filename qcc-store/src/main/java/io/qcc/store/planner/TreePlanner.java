package io.qcc.store.planner;

import io.qcc.store.exec.Execution;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.tree.Node;
import io.qcc.store.tree.Tree;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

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
    this.mentions = new Mentions(query);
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
      return new Node.Project(source, List.of(new FromPlanner(this).fullJoin(join)));
    } else if (relation instanceof Relation.SetOperation set && SetOperations.isUnionAll(set)) {
      return new Node.Project(source, set.inputs().stream().map(this::plan).toList());
    }
    return new Node.Project(
        source,
        List.of(
            plan(
                Objects.requireNonNullElseGet(
                    queryOf(relation), () -> QueryPlan.allOf(relation)))));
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
    Block block = rewritten(query);
    FromPlanner from = new FromPlanner(this);
    Tree whole = from.whole(block, outermost);
    return whole != null
        ? whole
        : new SelectPlanner(this, from.join(block, outermost), outermost).finish(block);
  }

  private Block rewritten(QueryPlan query) {
    Block block = new Block(query);
    for (int place = 0; place < block.sources.size(); ) {
      budget.check();
      QueryPlan inner = queryOf(block.sources.get(place).relation());
      if (inner == null) {
        place++;
      } else if (!Flattener.merge(block, place, inner)) {
        block.sources.set(
            place,
            new QueryPlan.Source(
                new Relation.Derived(inner), block.sources.get(place).leftJoinOn()));
        place++;
      }
    }
    block.offset = settled(block.offset);
    block.limit = settled(block.limit);
    block.map(this::close);
    Pushdown.ofHaving(block);
    block.sources.replaceAll(
        each ->
            each.leftJoinOn() == null
                ? each
                : new QueryPlan.Source(each.relation(), Conditions.simplify(each.leftJoinOn())));
    Pushdown.throughLeftJoins(block);
    block.filters = Conditions.simplify(block.filters);
    OnSubqueries.rewrite(block);
    SemiJoins.rewrite(block, tables instanceof Tables.InSnapshot);
    Pushdown.intoQueries(block);
    return block;
  }

  /** Returns the query that stands in the place of a relation, or null if none does. */
  private @Nullable QueryPlan queryOf(Relation relation) {
    if (relation instanceof Relation.Derived derived) {
      return derived.query();
    } else if (relation instanceof Relation.Named named && mentions.isInlined(named)) {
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
}
