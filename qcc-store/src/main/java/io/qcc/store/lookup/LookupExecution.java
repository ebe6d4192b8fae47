package io.qcc.store.lookup;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.planner.Planner;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of a {@link LookupPlan}, with given values. Confined to one thread. */
public final class LookupExecution {
  /** About as many visits as take the time of a snapshot and a scan of a small table. */
  static final int MAX_VISITS = 4096;

  /** A LIMIT allows more visits, up to this many rows. */
  private static final int MAX_LIMIT = 25_000;

  static final int DROPS_PER_VISIT = 8;

  final ParameterValues values;
  final QueryBudget budget;
  final Evaluator evaluator;
  final @Nullable Object[] joinedRow;

  private final LookupPlan plan;
  private final ResultRows result;
  private final Searches[] searches;
  final Effort effort;

  /** Null unless it runs a block of a statement that is not flat. */
  final @Nullable BlockState block;

  /** Makes the run of a flat query. */
  public LookupExecution(LookupPlan plan, ParameterValues values, QueryBudget budget) {
    this(plan, values, new Evaluator(budget, values), new Effort(budget), null, Long.MAX_VALUE);
  }

  /** It gives no more rows than the most, even if its limit is higher. */
  LookupExecution(
      LookupPlan plan,
      ParameterValues values,
      Evaluator evaluator,
      Effort effort,
      @Nullable BlockState block,
      long most) {
    this.plan = plan;
    this.values = values;
    this.budget = effort.budget;
    this.evaluator = evaluator;
    this.effort = effort;
    this.block = block;
    this.joinedRow = new Object[plan.width()];
    QueryPlan query = plan.query();
    this.result =
        new ResultRows(
            query,
            plan.presorted(),
            rowCount(query.offset()),
            Math.min(most, rowCount(query.limit())),
            budget);
    long wanted =
        plan.firstValueDecides() ? 1 : result.endsEarly() ? result.wanted : Long.MAX_VALUE;
    this.searches = new Searches[plan.steps().size()];
    for (int i = 0; i < searches.length; i++) {
      CellFilter filter = new CellFilter(this::countDropped);
      searches[i] = new Searches(query, plan.steps().get(i), values, evaluator, wanted, filter);
    }
  }

  /** Makes it give up where it stops being a matter of a few rows. See {@link Effort}. */
  public LookupExecution bounded() {
    long asked = result.wanted <= MAX_LIMIT ? result.wanted : 0;
    long sought = searches.length == 0 ? 0 : searches[0].valueCount();
    effort.limitTo(MAX_VISITS + 4L * searches.length * (asked + sought));
    return this;
  }

  /** Passes on the searches of a step without their bounds, unless they depend on earlier steps. */
  void forEachKnownSearch(int step, Consumer<Search> taker) {
    if (searches[step].areKnownInAdvance()) {
      searches[step].forEachUnbounded(taker);
    }
  }

  /** Returns all rows of the result. The readers are by the tables' places in FROM. */
  public List<@Nullable Object[]> run(List<? extends TableReader> readers) {
    List<Expr> inputs = values.substituteIfNeeded(plan.inputs());
    QueryPlan.Aggregation open = plan.query().aggregation();
    if (open == null) {
      join(readers, () -> result.add(evaluator.evaluateAll(inputs, joinedRow)));
      return result.finish();
    }
    QueryPlan.Aggregation groups = Planner.substitute(open, values);
    RowGrouper grouper = new RowGrouper(groups, budget);
    join(
        readers,
        () -> {
          @Nullable Object[] input = evaluator.evaluateAll(inputs, joinedRow);
          boolean decides = plan.firstValueDecides() && input[0] != null;
          grouper.add(input);
          return !decides;
        });
    List<Expr> outputs = values.substitute(plan.query().outputs());
    for (@Nullable Object[] group : grouper.rows()) {
      if (evaluator.holds(groups.having(), group)
          && !result.add(evaluator.evaluateAll(outputs, group))) {
        break;
      }
    }
    return result.finish();
  }

  /**
   * Returns the rows of a query that {@link QueryPlan#filtersOneTable}, as they are read.
   *
   * @param table the stored rows, which must stand still until then
   */
  public Iterator<@Nullable Object[]> stream(TableReader table, FrozenChanges changes) {
    assert plan.query().filtersOneTable();
    if (!allHold(values.substitute(plan.conditions()))) {
      return Collections.emptyIterator();
    }
    LookupPlan.Step step = plan.steps().get(0);
    List<Expr> filters = values.substitute(step.filters());
    searches[0].filter.add(step, filters, values);
    List<Search> all = new ArrayList<>();
    searches[0].forEach(joinedRow, all::add);
    return new StreamedRows(this, filters, values.substitute(plan.inputs()), table, all, changes);
  }

  boolean allHold(List<Expr> conditions) {
    for (int i = 0; i < conditions.size(); i++) {
      if (!evaluator.holds(conditions.get(i), joinedRow)) {
        return false;
      }
    }
    return true;
  }

  /** Counts a search, or a row that it has found. */
  void countVisit() {
    budget.countVisits(1);
    effort.countVisit();
  }

  private long rowCount(Expr open) {
    Expr count = values.substitute(open);
    boolean isComputed =
        block != null
            && !(count instanceof Expr.Constant)
            && !count.needsGroups()
            && count.columns().isEmpty();
    return Planner.rowCount(isComputed ? Typing.constant(evaluator.evaluate(count)) : count);
  }

  /** A row that is dropped by its cells costs a fraction of a visit. */
  private void countDropped(int rows) {
    for (int i = 0; i < rows; i += DROPS_PER_VISIT) {
      effort.countVisit();
    }
  }

  @SuppressWarnings("ReturnValueIgnored") // No outer loop is left to be told to stop.
  private void join(List<? extends TableReader> readers, BooleanSupplier innermost) {
    BooleanSupplier loop = innermost;
    for (int i = plan.steps().size() - 1; i >= 0; i--) {
      LookupPlan.Step step = plan.steps().get(i);
      loop = new NestedLoop(step, searches[i], readers.get(step.source()), this, loop);
    }
    if (result.wanted > 0 && allHold(values.substitute(plan.conditions()))) {
      loop.getAsBoolean();
    }
  }
}
