package io.qcc.store.explain;

import io.qcc.store.exec.AccessChooser;
import io.qcc.store.exec.Execution;
import io.qcc.store.exec.Profile;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.JoinKind;
import io.qcc.store.tree.Node;
import io.qcc.store.tree.Tree;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Prints a tree of operators, and after it each tree that is run once for it. */
public final class TreeExplanation {
  private final TreeColumns columns;
  private final SqlWriter sql;
  private final @Nullable Profile profile;
  private final QueryBudget budget;
  private final Outline outline = new Outline();

  private TreeExplanation(Tree tree, @Nullable Profile profile, QueryBudget budget) {
    this.columns = new TreeColumns(tree);
    this.sql = columns.sql;
    this.profile = profile;
    this.budget = budget;
  }

  /** Returns the lines of EXPLAIN. */
  public static List<String> of(Tree tree, QueryBudget budget) {
    return new TreeExplanation(tree, null, budget).linesOf(tree, "");
  }

  /** Runs a tree to its end, and returns the lines of EXPLAIN ANALYZE. */
  public static List<String> analyze(Tree tree, QueryBudget budget) {
    Profile profile = new Profile();
    long start = System.nanoTime();
    long count = 0;
    for (Iterator<?> rows = Execution.run(tree, budget, profile); rows.hasNext(); rows.next()) {
      count++;
    }
    String total = " [" + Names.measured(count, System.nanoTime() - start) + "]";
    return new TreeExplanation(tree, profile, budget).linesOf(tree, total);
  }

  private List<String> linesOf(Tree tree, String total) {
    outline.add(0, "return " + sql.list(tree.outputs()) + total);
    add(tree.root(), 1, "");
    columns.runOnce.forEach((once, label) -> add(once, 0, label + ", run once: "));
    return outline.lines;
  }

  private void add(Tree tree, int depth, String role) {
    outline.add(depth, (role + "select " + sql.list(tree.outputs())).strip());
    add(tree.root(), depth + 1, "");
  }

  private void add(Node node, int depth, String role) {
    budget.check();
    outline.add(depth, role + describe(node) + " [" + figuresOf(node) + "]");
    if (node instanceof Node.Join join) {
      add(join.probe(), depth + 1, "probe: ");
      add(join.build(), depth + 1, "build: ");
    } else if (node instanceof Node.Project project && project.branches().size() > 1) {
      project.branches().forEach(branch -> add(branch, depth + 1, ""));
    } else if (!(node instanceof Node.Shared)) {
      node.inputs().forEach(input -> add(input, depth + 1, ""));
    }
  }

  private String figuresOf(Node node) {
    String estimate = "about " + Names.rows(Math.round(node.rows()));
    if (profile == null) {
      return estimate;
    }
    Profile.Figures figures = profile.of(node);
    return estimate
        + "; "
        + (figures == null ? "never run" : Names.measured(figures.rows(), figures.nanos()));
  }

  private String describe(Node node) {
    if (node instanceof Node.Source source) {
      return describeSource(source);
    } else if (node instanceof Node.Filter filter) {
      return "filter" + sql.clause("by", filter.conditions());
    } else if (node instanceof Node.Join join) {
      return describeJoin(join);
    } else if (node instanceof Node.Correlate correlate) {
      return "number the values of "
          + sql.list(correlate.arguments())
          + " as "
          + columns.labelOf(correlate.source());
    } else if (node instanceof Node.Distinct distinct) {
      return "distinct " + sql.list(distinct.keys());
    } else if (node instanceof Node.Window window) {
      return "window " + sql.list(window.functions());
    } else if (node instanceof Node.Sort sort) {
      return "sort by "
          + sql.order(sort.keys())
          + (sort.wanted() == Long.MAX_VALUE ? "" : ", keeping the top " + sort.wanted());
    }
    Node.Limit limit = (Node.Limit) node;
    String offset = limit.offset() == 0 ? "" : "offset " + limit.offset();
    return limit.limit() == Long.MAX_VALUE
        ? offset
        : ("limit " + limit.limit() + " " + offset).strip();
  }

  private String describeSource(Node.Source node) {
    String label = columns.labelOf(node.source());
    if (node instanceof Node.Scan scan) {
      return describeScan(scan, label);
    } else if (node instanceof Node.ViewScan view) {
      return describeView(view);
    } else if (node instanceof Node.Aggregate groups) {
      return sql.grouping(groups.keys(), groups.sets(), groups.aggregates());
    } else if (node instanceof Node.Project project) {
      return project.branches().size() > 1
          ? "union all" + Names.alias("union", label)
          : ("select " + sql.list(project.branches().get(0).outputs())).strip();
    } else if (node instanceof Node.Shared shared) {
      String name = Objects.requireNonNull(columns.runOnce.get(shared.tree()));
      return "read " + name + Names.alias(name, label);
    } else if (node instanceof Node.Domain domain) {
      return "read the values of " + columns.labelOf(domain.of().source()) + " as " + label;
    }
    List<List<Expr>> rows = ((Node.Literal) node).values();
    return "values "
        + Phrase.joined(rows, ", ", row -> "(" + sql.list(row) + ")")
        + Names.alias("values", label);
  }

  /** The values of subqueries, and the keys of joins, are known only to a run. */
  private String describeScan(Node.Scan scan, String label) {
    Profile.Figures figures = profile == null ? null : profile.of(scan);
    String access = figures != null ? figures.access : AccessChooser.nameOfAccess(scan, budget);
    List<Expr.ColumnRef> joined = figures != null ? figures.narrowedByJoins : List.of();
    return Names.access(scan.table(), label, access)
        + sql.clause("where", scan.filters())
        + (joined.isEmpty() ? "" : ", given a join's keys for " + sql.list(joined));
  }

  private String describeView(Node.ViewScan view) {
    Profile.Figures figures = profile == null ? null : profile.of(view);
    SqlWriter own = TreeColumns.writerOf(view.block());
    QueryPlan.Aggregation groups = view.groups();
    return (figures != null && figures.passedOverView
            ? "read the tables, after a failure in the materialized view "
            : "read the materialized view ")
        + Phrase.name(view.name())
        + own.clause("where", view.block().filters())
        + ", to "
        + own.grouping(groups.keys(), groups.sets(), groups.aggregates());
  }

  private String describeJoin(Node.Join join) {
    List<Expr> on = new ArrayList<>();
    for (int key = 0; key < join.probeKeys().size(); key++) {
      List<Expr> sides = List.of(join.probeKeys().get(key), join.buildKeys().get(key));
      on.add(new Expr.Operation(Operator.EQUAL, sides, Type.BOOLEAN));
    }
    return (on.isEmpty() ? "nested loop " : "hash ")
        + (join.kind() == JoinKind.INNER ? "" : join.kind().name().toLowerCase(Locale.ROOT) + " ")
        + "join"
        + sql.clause("on", on)
        + sql.clause("where", join.residual())
        + (join.kind() == JoinKind.MARK ? " as " + columns.labelOf(join.mark()) : "");
  }
}
