package io.qcc.store.view;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.exec.AccessChooser;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.planner.TableSample;
import io.qcc.store.planner.Tables;
import io.qcc.store.planner.TreePlanner;
import io.qcc.store.table.TableVersion;
import io.qcc.store.tree.Node;
import io.qcc.store.tree.Tree;
import io.qcc.store.vector.TempTable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the view that serves a block most cheaply, if any is cheaper than its tables. The choice
 * follows from the snapshot alone, and not from what is kept, so equal stores give their rows in
 * equal order. It serves one statement, on one thread.
 */
public final class ViewChooser implements Tables.Shortcuts {
  /** To merge a view's group costs about as much as to scan so many rows. */
  private static final int ROWS_PER_GROUP = 4;

  /** So few groups cost next to nothing. */
  private static final int FEW_GROUPS = 1024;

  /** To scan so many rows costs less than to find out how large a view is. */
  private static final int ROWS_PER_SAMPLE = 8192;

  private final Views views;
  private final Definitions definitions;
  private final PinnedSnapshot snapshot;
  private final QueryBudget budget;

  /** What the snapshot's catalog has. */
  public interface Definitions {
    List<IndexDefinition> indexesOn(String table);

    /** Returns, by their names, the queries of the views that the snapshot has all tables of. */
    Map<String, QueryPlan> viewsOn(String table);

    /** Whether the store still has this very view, on these very tables. */
    boolean isCurrent(String name, List<TableVersion> tables);
  }

  private record Candidate(Rollup rollup, double groups) {}

  public ViewChooser(
      Views views, Definitions definitions, PinnedSnapshot snapshot, QueryBudget budget) {
    this.views = views;
    this.definitions = definitions;
    this.snapshot = snapshot;
    this.budget = budget;
  }

  @Override
  public Node.@Nullable ViewScan groupsOf(QueryPlan block, IntSupplier sources) {
    Candidate best =
        IntStream.range(0, block.sources().size())
            .boxed()
            .flatMap(root -> rollupsOf(block, root))
            .flatMap(rollup -> ifCheaper(rollup).stream())
            .min(Comparator.comparingDouble(Candidate::groups))
            .orElse(null);
    if (best == null) {
      return null;
    }
    Rollup rollup = best.rollup;
    double rows = rollup.keys().isEmpty() ? 1 : best.groups;
    return new Node.ViewScan(
        sources.getAsInt(), rollup.view().name(), block, readerOf(rollup, block), rows);
  }

  private Stream<Rollup> rollupsOf(QueryPlan block, int root) {
    QueryPlan.Aggregation groups = Objects.requireNonNull(block.aggregation());
    String table = block.sources().get(root).relation().name();
    return definitions.viewsOn(table).entrySet().stream()
        .map(definition -> View.of(definition.getKey(), definition.getValue()))
        .filter(view -> view.star().tables().get(view.star().root()).name().equals(table))
        .flatMap(
            view -> Star.of(block, root).flatMap(star -> Rollup.of(view, star, groups)).stream());
  }

  private Node.ViewScan.Reader readerOf(Rollup rollup, QueryPlan block) {
    View view = rollup.view();
    BooleanSupplier isCurrent = () -> definitions.isCurrent(view.name(), view.tablesIn(snapshot));
    return new Node.ViewScan.Reader() {
      @Override
      public Optional<List<TempTable>> read() {
        return budget.attempt(
            () -> rollup.apply(views.groupsOf(view, snapshot, budget, isCurrent), budget));
      }

      @Override
      public Tree withoutView() {
        Tables tables =
            new Tables.InSnapshot(snapshot, definitions::indexesOn, Tables.Shortcuts.NONE);
        return TreePlanner.plan(block, tables, ParameterValues.of(List.of()), budget);
      }
    };
  }

  private Optional<Candidate> ifCheaper(Rollup rollup) {
    Star query = rollup.query();
    String name = query.tables().get(query.root()).name();
    TableVersion table = snapshot.table(name);
    Node.Scan scan =
        new Node.Scan(
            query.root(),
            table,
            snapshot.pager,
            definitions.indexesOn(name),
            query.filtersOfRoot(),
            0);
    long rows = AccessChooser.costOf(scan, budget);
    if (rows <= ROWS_PER_SAMPLE && table.rowCount > 2 * ROWS_PER_SAMPLE) {
      return Optional.empty();
    }
    // Each join and each key costs a row about as much as scanning it does.
    double cost = (double) rows * (1 + query.joins().size() + rollup.keys().size());
    double most = Math.max(FEW_GROUPS, cost / ROWS_PER_GROUP);
    double groups = estimateGroups(rollup.view(), 0);
    if (groups > most) {
      // By the birthday paradox, a sample of this size has repeats if the groups are few enough.
      groups = estimateGroups(rollup.view(), Integer.highestOneBit((int) (4 * Math.sqrt(most))));
    }
    return groups <= most ? Optional.of(new Candidate(rollup, groups)) : Optional.empty();
  }

  private double estimateGroups(View view, int sampleSize) {
    return views.estimate(view, snapshot, sampleSize, () -> sampleGroups(view, sampleSize));
  }

  /** The keys of one table are sampled together, since a city tells its country. */
  private double sampleGroups(View view, int sampleSize) {
    List<TableVersion> tables = view.tablesIn(snapshot);
    int rows = tables.get(view.star().root()).rowCount;
    if (rows <= FEW_GROUPS) {
      return rows;
    }
    List<Expr> keys = new ArrayList<>(view.keys());
    view.star().joins().forEach(join -> keys.remove(view.star().isMatched(join)));
    Map<Integer, List<Expr>> bySource = new TreeMap<>();
    for (Expr key : keys) {
      List<? extends Expr> parts = key.sources().cardinality() == 1 ? List.of(key) : key.columns();
      for (Expr part : parts) {
        bySource
            .computeIfAbsent(part.sources().nextSetBit(0), absent -> new ArrayList<>())
            .add(part);
      }
    }
    double groups = 1;
    for (Map.Entry<Integer, List<Expr>> each : bySource.entrySet()) {
      groups *=
          new TableSample(tables.get(each.getKey()), snapshot.pager, budget, sampleSize)
              .valuesOf(each.getValue());
    }
    return Math.min(rows, groups);
  }
}
