package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.plan.AccessPath;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.table.TableState;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plans a query as nested loops that look rows up by keys and indexes. The paths that it chooses
 * also say which rows, prefixes or tables the query can touch.
 *
 * <p>A set of tables is a long here, with a bit for each place in FROM.
 */
public final class LookupPlanner {
  /** Once it has examined this many conditions, it keeps to the starts that it has tried. */
  private static final int MAX_EFFORT = 50_000;

  private final QueryPlan query;
  private final List<@Nullable TableState> tables;
  private final long keyOnly;

  /** The slot of each table's first column, and then the width of a joined row. */
  private final int[] offsets;

  /** For each table, those that share a condition with it. No other affects how it is searched. */
  private final long[] neighbours;

  /** Trying every start asks for a cubic number of loops, of which few differ. */
  private final Map<Situation, Loop> known = new HashMap<>();

  /** For each table, the conditions that name it. */
  private final List<List<Expr>> naming = new ArrayList<>();

  private long effort;

  private record Situation(int source, boolean outermost, long joinedNeighbours) {}

  private LookupPlanner(QueryPlan query, List<@Nullable TableState> tables, long keyOnly) {
    this.query = query;
    this.tables = tables;
    this.keyOnly = keyOnly;
    this.offsets = new int[tables.size() + 1];
    this.neighbours = new long[tables.size()];
    for (int source = 0; source < tables.size(); source++) {
      naming.add(new ArrayList<>());
      for (Expr condition : conditionsOf(source)) {
        long named = Block.sourcesOf(condition);
        if ((named & 1L << source) != 0) {
          neighbours[source] |= named;
          naming.get(source).add(condition);
        }
      }
      int columns = query.sources().get(source).relation().columns().size();
      offsets[source + 1] = offsets[source] + columns + 1;
    }
  }

  /**
   * Returns the plan, which serves any version of the tables that has the orders it uses.
   *
   * @param tables by their places in FROM, with null for any other relation
   * @param keyOnly the tables whose indexes must not be used
   */
  public static LookupPlan plan(QueryPlan query, List<@Nullable TableState> tables, long keyOnly) {
    return new LookupPlanner(query, tables, keyOnly).plan();
  }

  private LookupPlan plan() {
    List<Loop> loops =
        IntStream.range(0, tables.size())
            .filter(source -> leftJoinOn(source) == null)
            .takeWhile(source -> effort < MAX_EFFORT)
            .mapToObj(this::startingAt)
            .max(
                Comparator.comparing(this::sparesEachRunAScan)
                    .thenComparingLong(LookupPlanner::lookups)
                    .thenComparingInt(this::scoreOfStart))
            .orElse(List.of());
    List<Expr> inputs = inputs();
    return new LookupPlan(
        query,
        loops.stream().map(loop -> toStep(loop, inputs)).toList(),
        overSlots(cheapFirst(query.filters().stream().filter(each -> Block.sourcesOf(each) == 0))),
        overSlots(inputs),
        loops.isEmpty() ? 0 : loops.get(0).choice.presorted(),
        !loops.isEmpty() && loops.get(0).choice.firstValueDecides(),
        offsets[tables.size()]);
  }

  /**
   * The rows of a nested query are computed anyway, and make a good start if each finds one row.
   */
  private int scoreOfStart(List<Loop> loops) {
    if (tables.get(loops.get(0).source) != null) {
      return loops.get(0).choice.score();
    }
    boolean findsOne =
        loops.size() > 1
            && loops.get(1).hashKeys.isEmpty()
            && loops.get(1).choice.score() == PathChooser.ONE_ROW;
    return findsOne ? PathChooser.ONE_ROW - 1 : -1;
  }

  /** A correlated subquery runs many times, so how it starts counts for more than all its joins. */
  private boolean sparesEachRunAScan(List<Loop> loops) {
    Loop first = loops.get(0);
    AccessPath path = first.choice.path();
    return query.footprint().correlated()
        && (!path.equal().isEmpty()
            || path.usesArguments()
            || !first.hashKeys.isEmpty()
            || query.sources().get(first.source).relation().footprint().correlated());
  }

  /** A subquery is asked only for the rows that pass all other conditions. */
  private static List<Expr> cheapFirst(Stream<Expr> conditions) {
    return conditions.sorted(Comparator.comparing(Expr::hasSubquery)).toList();
  }

  /** Counts the loops that do not go over a whole table. */
  private static long lookups(List<Loop> loops) {
    return loops.stream()
        .filter(
            loop ->
                loop.joined == 0
                    ? loop.choice.score() > PathChooser.SORTED
                    : !loop.choice.path().equal().isEmpty())
        .count();
  }

  private List<Loop> startingAt(int outermost) {
    List<Loop> loops = new ArrayList<>(List.of(loop(outermost, 0)));
    long joined = 1L << outermost;
    while (loops.size() < tables.size()) {
      // A left join waits for all before it, which its conditions may name.
      int first = Long.numberOfTrailingZeros(~joined);
      Loop best = loop(first, joined);
      for (int source = first + 1; source < tables.size(); source++) {
        if ((joined & 1L << source) == 0 && leftJoinOn(source) == null) {
          Loop other = loop(source, joined);
          best = other.rank() > best.rank() ? other : best;
        }
      }
      loops.add(best);
      joined |= 1L << best.source;
    }
    return loops;
  }

  private Loop loop(int source, long joined) {
    Loop alike =
        known.computeIfAbsent(
            new Situation(source, joined == 0, joined & neighbours[source]),
            absent -> newLoop(source, joined));
    return new Loop(source, joined, alike.choice, alike.hashKeys, alike.hashProbes);
  }

  private List<Expr> conditionsOf(int source) {
    return Objects.requireNonNullElse(leftJoinOn(source), query.filters());
  }

  private Loop newLoop(int source, long joined) {
    List<Expr> conditions = naming.get(source);
    effort += conditions.size();
    boolean withoutIndexes = (keyOnly & 1L << source) != 0;
    PathChooser.Choice choice =
        new PathChooser(query, source, joined, conditions)
            .choose(tables.get(source), withoutIndexes);
    List<Expr> keys = new ArrayList<>();
    List<Expr> probes = new ArrayList<>();
    List<Expr> sought = choice.path().equal().stream().flatMap(List::stream).toList();
    // Unless the arguments of a subquery narrow the path, one hash table serves all its runs.
    boolean forAllRuns = sought.stream().noneMatch(Expr::usesArguments);
    if (sought.stream().allMatch(LookupPlanner::isConstant)) {
      conditions.forEach(each -> addEquality(each, source, joined, forAllRuns, keys, probes));
    }
    if (!keys.isEmpty()) {
      // The hash table is built once, so its rows must not depend on those of the earlier tables.
      List<Expr> own =
          conditions.stream()
              .filter(each -> Block.sourcesOf(each) == 1L << source)
              .filter(each -> !(forAllRuns && each.usesArguments()))
              .toList();
      choice =
          new PathChooser(query, source, joined, own).choose(tables.get(source), withoutIndexes);
    }
    return new Loop(source, joined, choice, keys, probes);
  }

  private static void addEquality(
      Expr condition,
      int source,
      long joined,
      boolean withArguments,
      List<Expr> keys,
      List<Expr> probes) {
    if (condition instanceof Expr.Operation call && call.operator() == Operator.EQUAL) {
      for (int side = 0; side < 2; side++) {
        long probed = Block.sourcesOf(call.args().get(1 - side));
        if (Block.sourcesOf(call.args().get(side)) == 1L << source
            && !call.args().get(side).usesArguments()
            && (probed != 0 || (withArguments && call.args().get(1 - side).usesArguments()))
            && (probed & ~joined) == 0) {
          keys.add(call.args().get(side));
          probes.add(call.args().get(1 - side));
        }
      }
    }
  }

  private LookupPlan.Step toStep(Loop loop, List<Expr> inputs) {
    long own = 1L << loop.source;
    List<Expr> filters =
        cheapFirst(
            query.filters().stream().filter(each -> (Block.sourcesOf(each) & ~loop.joined) == own));
    List<Expr> on = leftJoinOn(loop.source);
    AccessPath path = loop.choice.path();
    return new LookupPlan.Step(
        loop.source,
        offsets[loop.source],
        columnsOf(loop, inputs),
        new AccessPath(
            path.order(),
            path.equal().stream().map(this::overSlots).toList(),
            overSlots(path.low()),
            overSlots(path.high()),
            path.descending()),
        loop.choice.keepsToKey(),
        overSlots(loop.hashKeys),
        overSlots(loop.hashProbes),
        on != null,
        overSlots(on == null ? List.of() : on),
        overSlots(filters));
  }

  /** The order's own columns are read too, since rows are merged by them. */
  private int[] columnsOf(Loop loop, List<Expr> inputs) {
    BitSet columns = new BitSet();
    IntStream.of(loop.choice.path().order()).forEach(columns::set);
    Stream.concat(inputs.stream(), query.groupInputs())
        .flatMap(expr -> expr.columns().stream())
        .filter(column -> column.source() == loop.source && column.column() >= 0)
        .forEach(column -> columns.set(column.column()));
    return columns.stream().toArray();
  }

  private List<Expr> inputs() {
    QueryPlan.Aggregation groups = query.aggregation();
    return groups == null
        ? query.outputs()
        : Stream.concat(
                groups.keys().stream(),
                groups.aggregates().stream().flatMap(each -> each.children().stream()))
            .toList();
  }

  private @Nullable List<Expr> leftJoinOn(int source) {
    return query.sources().get(source).leftJoinOn();
  }

  private AccessPath.@Nullable Bound overSlots(AccessPath.@Nullable Bound bound) {
    return bound == null
        ? null
        : new AccessPath.Bound(bound.value().rewrite(this::slotOf), bound.inclusive());
  }

  private List<Expr> overSlots(List<Expr> exprs) {
    return Expr.rewrite(exprs, this::slotOf);
  }

  private @Nullable Expr slotOf(Expr part) {
    if (!(part instanceof Expr.ColumnRef column)) {
      return null;
    }
    return new Expr.Slot(
        column.column() == Expr.ColumnRef.ROW_ID
            ? offsets[column.source() + 1] - 1
            : offsets[column.source()] + column.column(),
        column.type());
  }

  private static boolean isConstant(Expr expr) {
    return Block.sourcesOf(expr) == 0;
  }

  private record Loop(
      int source,
      long joined,
      PathChooser.Choice choice,
      List<Expr> hashKeys,
      List<Expr> hashProbes) {

    /** A hash join comes before a range or a product, and after a path that fixes a column. */
    int rank() {
      return 2 * choice.score() + (hashKeys.isEmpty() ? 0 : 11);
    }
  }
}
