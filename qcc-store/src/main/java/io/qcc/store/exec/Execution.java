package io.qcc.store.exec;

import io.qcc.store.aggregate.GroupTable;
import io.qcc.store.aggregate.Measure;
import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.tree.Node;
import io.qcc.store.tree.Tree;
import io.qcc.store.vector.TempTable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run of a tree. Confined to the query's own thread. */
public final class Execution {
  final QueryBudget budget;

  /** The results of the trees that are run once. */
  private final Map<Tree, TempTable> results = new HashMap<>();

  /** By the source of each {@link Node.Correlate} that has been opened, its domain. */
  final Map<Integer, TempTable> domains = new HashMap<>();

  private final @Nullable Profile profile;

  /** What the {@link #results} have charged, which they keep to the end. */
  private long resultBytes;

  private Execution(QueryBudget budget, @Nullable Profile profile) {
    this.budget = budget;
    this.profile = profile;
  }

  /** Returns a tree's rows. What needs all its input is done now, and the rest as they are read. */
  public static Iterator<@Nullable Object[]> run(Tree tree, QueryBudget budget) {
    return new ResultIterator(tree, new Execution(budget, null));
  }

  /** Does the same, and records what each operator does. */
  public static Iterator<@Nullable Object[]> run(Tree tree, QueryBudget budget, Profile profile) {
    return new ResultIterator(tree, new Execution(budget, profile));
  }

  /** Returns tables that have each group of a node's rows once, with its measures unfinished. */
  public static List<GroupTable> group(
      Node input, List<Expr> keys, List<Measure> measures, QueryBudget budget) {
    return UnfinishedGroups.of(input, keys, measures, new Execution(budget, null));
  }

  Pipeline open(Node node, Demand demand) {
    return measured(node, () -> openOperator(node, demand));
  }

  /** Opens a scan with some more filters than it was planned with. */
  Pipeline open(Node.Scan scan, Demand demand, List<Expr> more) {
    return measured(scan, () -> openScan(scan, demand, more));
  }

  /** Returns the values of some expressions for all rows of a node, in order. */
  TempTable collect(Node node, List<? extends Expr> exprs, List<Demand.KeyFilter> filters) {
    List<Expr> resolved = resolve(exprs);
    Demand demand = new Demand(Set.of(), filters).plus(resolved);
    return consuming(() -> Collector.collect(open(node, demand), resolved, budget), List::of);
  }

  /**
   * Runs a step that opens its input and reads all of it, and then gives back what that input has
   * charged, such as the hash tables of its joins. No other step runs meanwhile, so that is all
   * that was charged, but for the step's own tables and the results that others may share.
   */
  <T> T consuming(Supplier<T> step, Function<T, List<TempTable>> tablesOf) {
    long before = budget.usedBytes() - resultBytes;
    T made = step.get();
    long own = tablesOf.apply(made).stream().mapToLong(table -> table.memory.bytes()).sum();
    budget.charge(Math.min(0, before + resultBytes + own - budget.usedBytes()));
    return made;
  }

  List<Expr> resolve(List<? extends Expr> exprs) {
    return exprs.stream().map(this::resolve).toList();
  }

  /** Runs the subqueries in an expression, and puts in their values. */
  Expr resolve(Expr expr) {
    if (expr instanceof Expr.Subquery subquery) {
      TempTable rows = resultOf((Tree) subquery.query());
      if (subquery.kind() == Expr.Subquery.Kind.EXISTS) {
        return Typing.constant(rows.size > 0);
      }
      Expr first = new Expr.Constant(rows.columns[subquery.column()].value(0), subquery.type());
      return Intrinsics.scalar(first, Typing.constant(rows.size));
    }
    return expr.hasSubquery() ? Evaluator.fold(expr.withChildren(resolve(expr.children()))) : expr;
  }

  private Pipeline measured(Node node, Supplier<Pipeline> opening) {
    budget.check();
    return profile == null ? opening.get() : profile.measure(node, opening);
  }

  private Pipeline openOperator(Node node, Demand demand) {
    if (node instanceof Node.Source source) {
      return openSource(source, demand);
    } else if (node instanceof Node.Filter filter) {
      List<Expr> conditions = resolve(filter.conditions());
      return open(filter.input(), demand.plus(conditions)).then(input -> input.where(conditions));
    } else if (node instanceof Node.Join join) {
      return HashJoin.open(join, demand, this);
    } else if (node instanceof Node.Correlate correlate) {
      return Correlation.open(correlate, demand, this);
    } else if (node instanceof Node.Distinct distinct) {
      return InOrder.distinct(distinct, demand, this);
    } else if (node instanceof Node.Window window) {
      return Windowing.open(window, demand, this);
    } else if (node instanceof Node.Sort sort) {
      return Sorting.open(sort, demand, this);
    }
    return InOrder.limit((Node.Limit) node, demand, this);
  }

  private Pipeline openSource(Node.Source node, Demand demand) {
    if (node instanceof Node.Scan scan) {
      return openScan(scan, demand, List.of());
    } else if (node instanceof Node.ViewScan view) {
      return openView(view, demand);
    } else if (node instanceof Node.Project project) {
      return Projection.open(project, demand, this);
    } else if (node instanceof Node.Aggregate aggregate) {
      List<TempTable> groups =
          consuming(() -> HashAggregate.run(aggregate, demand, this), tables -> tables);
      return TempScan.ofSource(groups, demand, budget);
    }
    TempTable table;
    if (node instanceof Node.Shared shared) {
      table = resultOf(shared.tree());
    } else if (node instanceof Node.Domain domain) {
      table = Objects.requireNonNull(domains.get(domain.of().source()));
    } else if (node instanceof Node.Literal literal) {
      table = RowSources.of(literal, this);
    } else {
      table = RowSources.of((Node.Given) node, this);
    }
    return TempScan.ofSource(List.of(table), demand, budget);
  }

  private Pipeline openScan(Node.Scan scan, Demand demand, List<Expr> more) {
    List<Expr> filters = Stream.concat(resolve(scan.filters()).stream(), more.stream()).toList();
    if (profile != null) {
      Profile.Figures figures = profile.record(scan);
      figures.access =
          AccessChooser.choose(scan, filters, demand.filters(), budget)
              .map(AccessChooser.Access::name)
              .orElse(null);
      figures.narrowedByJoins =
          demand.filters().stream().map(Demand.KeyFilter::column).distinct().toList();
    }
    return TableScan.open(scan, filters, demand, budget);
  }

  private Pipeline openView(Node.ViewScan view, Demand demand) {
    Optional<List<TempTable>> groups = view.reader().read();
    if (groups.isPresent()) {
      return TempScan.ofSource(groups.get(), demand, budget);
    } else if (profile != null) {
      profile.record(view).passedOverView = true;
    }
    Node.Project tables = new Node.Project(view.source(), List.of(view.reader().withoutView()));
    return Projection.open(tables, demand, this);
  }

  private TempTable resultOf(Tree tree) {
    TempTable result = results.get(tree);
    if (result == null) {
      result = collect(tree.root(), tree.outputs(), List.of());
      results.put(tree, result);
      resultBytes += result.memory.bytes();
    }
    return result;
  }
}
