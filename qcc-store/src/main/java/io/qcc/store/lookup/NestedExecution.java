package io.qcc.store.lookup;

import io.qcc.store.exec.Execution;
import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.planner.NestedPlanner;
import io.qcc.store.planner.WindowBlocks;
import io.qcc.store.tree.Tree;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One run of a statement with subqueries, derived tables, set operations or windows. Each of its
 * blocks is a {@link LookupExecution}. All that they read goes through the readers of its {@link
 * Tables}, so a transaction checks or records it as it does for a flat query. Confined to one
 * thread.
 */
public final class NestedExecution {
  public final Evaluator evaluator;
  final Effort effort;
  private final NestedPlanner planner;
  private final Tables tables;
  private final ParameterValues values;
  private final IdentityHashMap<QueryPlan, BlockState> blocks = new IdentityHashMap<>(4);

  /** Where the rows of stored tables come from. */
  public interface Tables {
    /** Returns the reader for a step, which has this number in its plan. */
    TableReader readerFor(
        String table, LookupExecution execution, int number, LookupPlan.Step step, Intent intent);

    /** Returns the rows of a block that has no arguments, or null unless a snapshot can serve. */
    default @Nullable List<@Nullable Object[]> scan(QueryPlan block) {
      return null;
    }
  }

  public NestedExecution(
      NestedPlanner planner, Tables tables, ParameterValues values, QueryBudget budget) {
    this.planner = planner;
    this.tables = tables;
    this.values = values;
    this.effort = new Effort(budget);
    this.evaluator = new Evaluator(budget, values, new SubqueryAnswers(this));
  }

  /** Returns all rows of the statement. The intent is for the rows of its first table. */
  public List<@Nullable Object[]> run(QueryPlan statement, Intent intent) {
    return run(stateOf(statement), Long.MAX_VALUE, intent, false);
  }

  /** Returns all rows of a query, or null where it stops being a matter of a few rows. */
  public @Nullable List<@Nullable Object[]> runUnlessLong(QueryPlan statement) {
    effort.limitTo(LookupExecution.MAX_VISITS);
    return Effort.unlessTooLong(
        effort.budget, () -> run(stateOf(statement), Long.MAX_VALUE, Intent.READ, true));
  }

  /** Returns the first rows of a nested block, for the present arguments. */
  List<@Nullable Object[]> nested(QueryPlan block, long most) {
    effort.countVisit();
    boolean mayScan = !block.footprint().correlated() && !planner.isSelective(block);
    List<@Nullable Object[]> rows = mayScan ? tables.scan(firstOf(block, most)) : null;
    return rows != null ? rows : run(stateOf(block), most, Intent.READ, false);
  }

  private BlockState stateOf(QueryPlan block) {
    return blocks.computeIfAbsent(block, absent -> new BlockState(planner.planOf(block)));
  }

  private List<@Nullable Object[]> run(
      BlockState block, long most, Intent intent, boolean bounded) {
    LookupPlan plan = block.plan;
    if (block.hasWindows) {
      return windowsOf(plan.query(), most);
    }
    LookupExecution execution = new LookupExecution(plan, values, evaluator, effort, block, most);
    if (bounded) {
      execution.bounded();
    }
    TableReader[] readers = new TableReader[plan.steps().size()];
    for (int i = 0; i < readers.length; i++) {
      LookupPlan.Step step = plan.steps().get(i);
      readers[step.source()] =
          plan.relationOf(step) instanceof Relation.Table table
              ? tables.readerFor(
                  table.name(), execution, i, step, step.source() == 0 ? intent : Intent.READ)
              : new Computed(plan.relationOf(step));
    }
    List<@Nullable Object[]> rows = execution.run(Arrays.asList(readers));
    block.hasRun = true;
    return rows;
  }

  private List<@Nullable Object[]> windowsOf(QueryPlan bare, long most) {
    List<@Nullable Object[]> input = rowsOf(bare.sources().get(0).relation());
    Tree tree = WindowBlocks.plan(bare, input, values, effort.budget);
    List<@Nullable Object[]> rows = new ArrayList<>();
    Execution.run(tree, effort.budget).forEachRemaining(row -> add(row, rows));
    return rows.subList(0, (int) Math.min(most, rows.size()));
  }

  private List<@Nullable Object[]> rowsOf(Relation relation) {
    if (relation instanceof Relation.Derived derived) {
      return allOf(derived.query());
    } else if (relation instanceof Relation.Named named) {
      return allOf(named.query);
    }
    List<@Nullable Object[]> rows = new ArrayList<>();
    if (relation instanceof Relation.Literal literal) {
      for (List<Expr> row : literal.rows()) {
        add(evaluator.evaluateAll(values.substitute(row), new Object[0]), rows);
      }
    } else {
      ((Relation.SetOperation) relation).inputs().forEach(input -> rows.addAll(allOf(input)));
    }
    return rows;
  }

  /** A block with no arguments is run once, however often it is asked for. */
  private List<@Nullable Object[]> allOf(QueryPlan block) {
    if (block.footprint().correlated()) {
      return nested(block, Long.MAX_VALUE);
    }
    BlockState state = stateOf(block);
    List<@Nullable Object[]> rows = state.rows;
    if (rows == null) {
      long mark = effort.mark();
      rows = nested(block, Long.MAX_VALUE);
      effort.releaseTo(mark);
      rows.forEach(row -> effort.keep(Values.bytesOf(row)));
      state.rows = rows;
    }
    return rows;
  }

  private void add(@Nullable Object[] row, List<@Nullable Object[]> rows) {
    effort.budget.charge(Values.bytesOf(row));
    rows.add(row);
  }

  private static QueryPlan firstOf(QueryPlan block, long most) {
    if (most == Long.MAX_VALUE) {
      return block;
    }
    QueryPlan all = QueryPlan.allOf(new Relation.Derived(block));
    return new QueryPlan(
        all.sources(),
        List.of(),
        null,
        all.outputs(),
        all.columns(),
        false,
        List.of(),
        QueryPlan.NO_OFFSET,
        Typing.constant(most));
  }

  /** Reads a source that is no stored table. Its rows are computed when they are first needed. */
  private final class Computed implements TableReader {
    private final Relation relation;
    private @Nullable List<@Nullable Object[]> rows;

    Computed(Relation relation) {
      this.relation = relation;
    }

    @Override
    public Iterator<@Nullable Object[]> find(Search search) {
      rows = rows != null ? rows : rowsOf(relation);
      return rows.iterator();
    }
  }
}
