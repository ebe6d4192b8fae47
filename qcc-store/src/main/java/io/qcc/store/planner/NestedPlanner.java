package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.BlockContents;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import io.qcc.store.table.TableState;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Plans the blocks of a statement as nested loops, so that each touches only the rows that it
 * needs. A correlated subquery finds its rows by its arguments: in a key, in an index, or else in a
 * hash table that all its runs share. Confined to one thread.
 */
public final class NestedPlanner {
  /** Each costs a plan of the block. */
  private static final int MAX_MEMBERSHIPS_TRIED = 4;

  private final NestedPlans known;
  private final Function<String, TableState> tables;
  private final QueryBudget budget;

  public NestedPlanner(NestedPlans known, Function<String, TableState> tables, QueryBudget budget) {
    this.known = known;
    this.tables = tables;
    this.budget = budget;
  }

  /**
   * Returns the plan of the statement, or of a block that another of its plans has. The sources
   * there are tables, derived tables, shared queries, VALUES and UNION ALLs.
   */
  public LookupPlan planOf(QueryPlan block) {
    NestedPlans.Identity key = new NestedPlans.Identity(block);
    LookupPlan plan = known.plans.get(key);
    if (plan == null || !plan.hasOrdersIn(tablesOf(plan.query()))) {
      plan = plan(block);
      known.plans.put(key, plan);
    }
    return plan;
  }

  /** Whether a block and all in it can be expected to visit few rows of large tables. */
  public boolean isSelective(QueryPlan block) {
    NestedPlans.Identity key = new NestedPlans.Identity(block);
    Boolean selective = known.selective.get(key);
    if (selective == null) {
      selective =
          block.reads().isEmpty() || Memberships.wantsAnyRow(block) || isSelective(planOf(block));
      known.selective.put(key, selective);
    }
    return selective;
  }

  private boolean isSelective(LookupPlan plan) {
    BlockContents contents = BlockContents.of(plan.query());
    return plan.narrowsEachTable()
        && contents.nested().stream().allMatch(this::isSelective)
        && contents.named().stream().allMatch(this::isSelective);
  }

  private LookupPlan plan(QueryPlan query) {
    budget.check();
    if (WindowBlocks.isBare(query)) {
      return loops(query);
    }
    Block block = Flattener.merged(query, known.mentions, budget);
    Pushdown.ofHaving(block);
    Pushdown.throughLeftJoins(block);
    block.filters = Conditions.simplify(block.filters);
    pushDown(block);
    block.sources.replaceAll(
        each ->
            each.relation() instanceof Relation.FullJoin join
                ? new QueryPlan.Source(FullJoins.asUnion(join), each.leftJoinOn())
                : each);
    QueryPlan rewritten = block.toPlan();
    return Block.hasWindow(rewritten) ? loops(WindowBlocks.split(rewritten)) : best(rewritten);
  }

  /**
   * A derived table that takes a condition on the arguments is computed again for each run. That
   * pays only if it then finds its rows by them.
   */
  private void pushDown(Block block) {
    Block once = new Block(block.toPlan());
    once.map(
        each ->
            each.type().equals(Type.BOOLEAN) && each.usesArguments() && !each.needsGroups()
                ? Expr.Constant.TRUE
                : each);
    Pushdown.intoQueries(once);
    Pushdown.intoQueries(block);
    for (int place = 0; place < block.sources.size(); place++) {
      QueryPlan.Source source = block.sources.get(place);
      Relation shared = once.sources.get(place).relation();
      if (source.relation().footprint().correlated()
          && !shared.footprint().correlated()
          && (isSelective(shared) || !isSelective(source.relation()))) {
        block.sources.set(place, new QueryPlan.Source(shared, source.leftJoinOn()));
      }
    }
  }

  private boolean isSelective(Relation relation) {
    return BlockContents.of(QueryPlan.allOf(relation)).nested().stream()
        .allMatch(this::isSelective);
  }

  /** An IN or an EXISTS can be asked for each row, or else give the keys of the rows to read. */
  private LookupPlan best(QueryPlan query) {
    LookupPlan asking = loops(withProbes(query));
    if (query.footprint().correlated()
        || asking.steps().isEmpty()
        || startsAtOneRow(asking)
        || query.sources().size() == Block.MAX_SOURCES) {
      return asking;
    }
    return query.filters().stream()
        .filter(Expr.Subquery.class::isInstance)
        .limit(MAX_MEMBERSHIPS_TRIED)
        .map(condition -> startingAt((Expr.Subquery) condition, query, asking))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(asking);
  }

  /** Returns the plan that starts from the rows of a subquery, or null unless that reads fewer. */
  private @Nullable LookupPlan startingAt(
      Expr.Subquery condition, QueryPlan query, LookupPlan asking) {
    SemiJoins.Membership in = SemiJoins.membershipOf(condition);
    boolean startsAtFew = !asking.steps().get(0).path().equal().isEmpty();
    if (in == null
        || in.operands().isEmpty()
        || (startsAtFew && Block.isPlain(in.query()) && isSelective(asking))) {
      return null;
    }
    LookupPlan joining = loops(withProbes(Memberships.joined(query, condition, in)));
    boolean findsByKeys =
        joining.steps().get(0).source() == query.sources().size()
            && joining.steps().get(1).hashKeys().isEmpty()
            && joining.narrowsEachTable();
    boolean sparesTable = !asking.narrowsEachTable() && condition.arguments().isEmpty();
    return findsByKeys && (sparesTable || isSelective(joining)) ? joining : null;
  }

  private boolean startsAtOneRow(LookupPlan plan) {
    LookupPlan.Step first = plan.steps().get(0);
    TableState table = tablesOf(plan.query()).get(first.source());
    return table != null && PathChooser.findsOneRow(first.path(), table.layout);
  }

  private QueryPlan withProbes(QueryPlan query) {
    return new Memberships(known, this::isSelective, this::isNeverNull).withProbes(query);
  }

  private boolean isNeverNull(QueryPlan query) {
    QueryPlan block = planOf(query).query();
    return block.aggregation() == null
        && block.outputs().get(0) instanceof Expr.ColumnRef column
        && block.sources().get(column.source()).leftJoinOn() == null
        && block.sources().get(column.source()).relation() instanceof Relation.Table table
        && tables.apply(table.name()).layout.isKey(column.column());
  }

  private LookupPlan loops(QueryPlan query) {
    List<@Nullable TableState> states = tablesOf(query);
    long inPart = 0;
    for (int i = 0; i < states.size(); i++) {
      TableState table = states.get(i);
      inPart |= table != null && known.heldInPart.contains(table.layout.name()) ? 1L << i : 0;
    }
    LookupPlan best = LookupPlanner.plan(query, states, 0);
    return best.leavesKeyOf(states, inPart) ? LookupPlanner.plan(query, states, inPart) : best;
  }

  private List<@Nullable TableState> tablesOf(QueryPlan block) {
    List<@Nullable TableState> states = new ArrayList<>(block.sources().size());
    for (QueryPlan.Source source : block.sources()) {
      states.add(
          source.relation() instanceof Relation.Table table ? tables.apply(table.name()) : null);
    }
    return states;
  }
}
