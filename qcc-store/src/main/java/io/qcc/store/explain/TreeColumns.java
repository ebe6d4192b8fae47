package io.qcc.store.explain;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.tree.JoinKind;
import io.qcc.store.tree.Node;
import io.qcc.store.tree.Tree;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Names the columns of a tree. One that a node computes is written as its expression, so a reader
 * need not follow it down.
 */
final class TreeColumns {
  final SqlWriter sql = new SqlWriter(this::leaf, this::labelOf);

  /** The trees that are run once, with their labels, in the order in which they were found. */
  final Map<Tree, String> runOnce = new LinkedHashMap<>();

  private final Names names = new Names();
  private final Names namesOfTrees = new Names();
  private final Map<Integer, Node> makers = new HashMap<>();
  private final Map<Integer, String> labels = new HashMap<>();

  /** Without it, a chain of outputs that each use the last twice would take exponential time. */
  private final Map<Expr, Phrase> written = new HashMap<>();

  private int tables;

  TreeColumns(Tree tree) {
    add(tree.root());
    tree.outputs().forEach(this::addSubqueries);
  }

  String labelOf(int source) {
    return Objects.requireNonNull(labels.get(source));
  }

  /** Returns a writer for the block that a view serves, whose sources are its own. */
  static SqlWriter writerOf(QueryPlan block) {
    Names names = new Names();
    List<Relation> tables = block.sources().stream().map(QueryPlan.Source::relation).toList();
    List<String> labels =
        tables.stream().map(each -> names.unique(Phrase.name(each.name()))).toList();
    return new SqlWriter(
        leaf -> {
          Expr.ColumnRef column = (Expr.ColumnRef) leaf;
          String label = tables.size() == 1 ? null : labels.get(column.source());
          return Names.column(label, tables.get(column.source()).columns(), column.column());
        },
        (subquery, arguments) -> {
          throw new AssertionError("A view serves no block with a subquery");
        });
  }

  private void add(Node node) {
    if (node instanceof Node.Shared shared) {
      addRunOnce(shared.tree(), Phrase.name(shared.name()));
    } else {
      node.inputs().forEach(this::add);
    }
    expressionsOf(node).forEach(this::addSubqueries);
    if (node instanceof Node.Source source) {
      tables += node instanceof Node.Scan ? 1 : 0;
      add(source.source(), node, nounOf(source));
    } else if (node instanceof Node.Window window) {
      add(window.source(), node, "window");
    } else if (node instanceof Node.Correlate correlate) {
      add(correlate.source(), node, "outer");
    } else if (node instanceof Node.Join join && join.kind() == JoinKind.MARK) {
      add(join.mark(), node, "mark");
    }
  }

  private void add(int source, Node maker, String noun) {
    makers.put(source, maker);
    labels.computeIfAbsent(source, absent -> names.unique(noun));
  }

  private void addSubqueries(Expr expr) {
    expr.parts()
        .forEach(
            part -> {
              if (part instanceof Expr.Subquery subquery) {
                addRunOnce((Tree) subquery.query(), "subquery");
              }
            });
  }

  private void addRunOnce(Tree tree, String noun) {
    if (!runOnce.containsKey(tree)) {
      runOnce.put(tree, namesOfTrees.unique(noun));
      add(tree.root());
      tree.outputs().forEach(this::addSubqueries);
    }
  }

  private static String nounOf(Node.Source node) {
    if (node instanceof Node.Scan scan) {
      return Phrase.name(scan.table().layout.name());
    } else if (node instanceof Node.Shared shared) {
      return Phrase.name(shared.name());
    } else if (node instanceof Node.Project project && project.branches().size() > 1) {
      return "union";
    }
    return node instanceof Node.Domain ? "domain" : node instanceof Node.Literal ? "values" : "";
  }

  private static Stream<? extends Expr> expressionsOf(Node node) {
    if (node instanceof Node.Scan scan) {
      return scan.filters().stream();
    } else if (node instanceof Node.Literal literal) {
      return literal.values().stream().flatMap(List::stream);
    } else if (node instanceof Node.Project project) {
      return project.branches().stream().flatMap(branch -> branch.outputs().stream());
    } else if (node instanceof Node.Filter filter) {
      return filter.conditions().stream();
    } else if (node instanceof Node.Join join) {
      return Stream.of(join.probeKeys(), join.buildKeys(), join.residual()).flatMap(List::stream);
    } else if (node instanceof Node.Correlate correlate) {
      return correlate.arguments().stream();
    } else if (node instanceof Node.Aggregate groups) {
      return Stream.concat(groups.keys().stream(), groups.aggregates().stream());
    } else if (node instanceof Node.Distinct distinct) {
      return distinct.keys().stream();
    } else if (node instanceof Node.Window window) {
      return window.functions().stream();
    }
    return node instanceof Node.Sort sort
        ? sort.keys().stream().map(Expr.SortKey::expr)
        : Stream.empty();
  }

  private String labelOf(Expr.Subquery subquery, List<Phrase> arguments) {
    assert arguments.isEmpty() : "One with arguments has become a join";
    return Objects.requireNonNull(runOnce.get((Tree) subquery.query()));
  }

  private Phrase leaf(Expr leaf) {
    Phrase phrase = written.get(leaf);
    if (phrase == null) {
      Expr.ColumnRef column = (Expr.ColumnRef) leaf;
      phrase = column(column.source(), column.column());
      written.put(leaf, phrase);
    }
    return phrase;
  }

  private Phrase column(int source, int column) {
    Node node = makers.get(source);
    String label = labelOf(source);
    if (node instanceof Node.Scan scan) {
      return Names.column(tables == 1 ? null : label, scan.table().layout.schema.columns(), column);
    } else if (node instanceof Node.Aggregate groups) {
      return sql.slotOfGroup(groups.keys(), groups.aggregates(), column);
    } else if (node instanceof Node.ViewScan view) {
      return writerOf(view.block())
          .slotOfGroup(view.groups().keys(), view.groups().aggregates(), column);
    } else if (node instanceof Node.Window window) {
      return sql.phrase(window.functions().get(column));
    } else if (node instanceof Node.Project project) {
      Tree first = project.branches().get(0);
      return project.branches().size() == 1
          ? sql.phrase(first.outputs().get(column))
          : Phrase.atom(label + "." + nameIn(first, column));
    } else if (node instanceof Node.Shared shared) {
      return Phrase.atom(label + "." + nameIn(shared.tree(), column));
    } else if (node instanceof Node.Domain domain && column > 0) {
      return Phrase.atom(
          label + "(" + sql.phrase(domain.of().arguments().get(column - 1)).text() + ")");
    } else if (node instanceof Node.Literal) {
      return Phrase.atom(label + ".column" + (column + 1));
    }
    return Phrase.atom(node instanceof Node.Join ? label : label + ".number");
  }

  /** An output that is a table's column has its name, and any other its place. */
  private String nameIn(Tree tree, int column) {
    Expr output = tree.outputs().get(column);
    while (output instanceof Expr.ColumnRef ref) {
      Node maker = makers.get(ref.source());
      if (maker instanceof Node.Scan scan) {
        return Names.column(null, scan.table().layout.schema.columns(), ref.column()).text();
      } else if (!(maker instanceof Node.Aggregate groups)
          || ref.column() >= groups.keys().size()) {
        break;
      } else {
        output = groups.keys().get(ref.column());
      }
    }
    return "column" + (column + 1);
  }
}
