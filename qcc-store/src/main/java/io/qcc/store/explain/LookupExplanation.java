package io.qcc.store.explain;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.plan.AccessPath;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.table.Layout;
import io.qcc.store.table.TableVersion;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;
import java.util.stream.Stream;

/** Prints the nested loops of a short query, and after them those of each block in it. */
public final class LookupExplanation {
  final ParameterValues values;
  final boolean hasOneTable;
  final Names names = new Names();
  final Outline outline = new Outline();
  private final Function<QueryPlan, LookupPlan> plans;
  private final PinnedSnapshot snapshot;
  private final Function<String, List<IndexDefinition>> indexes;
  private final Names namesOfBlocks = new Names();
  private final IdentityHashMap<QueryPlan, String> labels = new IdentityHashMap<>();
  private final Queue<Nested> unprinted = new ArrayDeque<>();
  private final QueryPlan query;

  private record Nested(QueryPlan block, String label, List<Phrase> arguments) {}

  /** It can print the query once. The first function gives the plan of each of its blocks. */
  public LookupExplanation(
      QueryPlan query,
      Function<QueryPlan, LookupPlan> plans,
      ParameterValues values,
      PinnedSnapshot snapshot,
      Function<String, List<IndexDefinition>> indexes) {
    this.query = query;
    this.plans = plans;
    this.values = values;
    this.snapshot = snapshot;
    this.indexes = indexes;
    this.hasOneTable = query.footprint().flat() && query.sources().size() == 1;
  }

  /** Returns the lines of EXPLAIN. */
  public List<String> lines() {
    return linesWith("");
  }

  /** Returns those of EXPLAIN ANALYZE. The loops run as one, so only the whole is measured. */
  public List<String> lines(long rows, long nanos) {
    return linesWith(" [" + Names.measured(rows, nanos) + "]");
  }

  /** Returns what a table's order is known by: its key, an index or a constraint. */
  public static String nameOf(int[] order, Layout layout, List<IndexDefinition> indexes) {
    if (Arrays.equals(order, layout.keyColumns)) {
      return "its key";
    }
    return Stream.concat(
            indexes.stream()
                .filter(index -> Arrays.equals(index.order(), order))
                .map(
                    index ->
                        (index.inverted() ? "the inverted index " : "the ordered index ")
                            + index.name()),
            layout.uniques.stream()
                .filter(unique -> Arrays.equals(unique.columns(), order))
                .map(unique -> "the constraint " + unique.name()))
        .findFirst()
        .orElse("an index");
  }

  /** Returns the label under which a nested block is going to be printed. */
  String labelOf(QueryPlan block, String noun, List<Phrase> arguments) {
    String label = labels.get(block);
    if (label == null) {
      label = namesOfBlocks.unique(noun);
      labels.put(block, label);
      unprinted.add(new Nested(block, label, arguments));
    }
    return label;
  }

  String accessOf(String name, String label, AccessPath path) {
    TableVersion table = snapshot.table(name);
    String order =
        path.order().length == 0 ? null : nameOf(path.order(), table.layout, indexes.apply(name));
    return Names.access(table, label, order) + (path.descending() ? ", backwards" : "");
  }

  private List<String> linesWith(String total) {
    new BlockLoops(this, plans.apply(query), List.of()).print("return ", total);
    for (Nested next = unprinted.poll(); next != null; next = unprinted.poll()) {
      String when =
          next.block.footprint().correlated()
              ? "for each " + Phrase.joined(next.arguments, ", ", Phrase::text)
              : "once";
      new BlockLoops(this, plans.apply(next.block), next.arguments)
          .print(next.label + ", run " + when + ": select ", "");
    }
    return outline.lines;
  }
}
