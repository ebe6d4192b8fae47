package io.qcc.store.exec;

import io.qcc.store.aggregate.Accumulator;
import io.qcc.store.aggregate.GroupTable;
import io.qcc.store.aggregate.Measure;
import io.qcc.store.aggregate.SetColumns;
import io.qcc.store.aggregate.SharedGroups;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.kernel.Kernels;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.tree.Node;
import io.qcc.store.vector.KeyHash;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * GROUP BY. The rows are grouped once, by all the keys, and each coarser grouping set is merged
 * from those groups. An aggregate with DISTINCT has groups of its own, by the keys and its inputs,
 * whose keys are then added to the measure as its rows.
 */
final class HashAggregate {
  private final Node.Aggregate node;
  private final QueryBudget budget;
  private final List<Expr> keys;
  private final List<Expr.Aggregate> aggregates;
  private final List<Measure> measures;

  /** For each list of inputs that some measures take the distinct rows of, the groups of those. */
  private final Map<List<Expr>, SharedGroups> distinct = new LinkedHashMap<>();

  private final SharedGroups finest;

  /** Whether the columns are read that say which keys a set leaves out. */
  private final boolean wantsFlags;

  private HashAggregate(Node.Aggregate node, Demand demand, Execution execution) {
    this.wantsFlags =
        demand.columns().stream()
            .anyMatch(column -> column.column() >= node.keys().size() + node.aggregates().size());
    this.node = node;
    this.budget = execution.budget;
    this.keys = execution.resolve(node.keys()).stream().map(Intrinsics::normal).toList();
    this.aggregates =
        execution.resolve(node.aggregates()).stream().map(Expr.Aggregate.class::cast).toList();
    this.measures = aggregates.stream().map(Measure::of).distinct().toList();
    this.finest = groupsOf(Collector.typesOf(keys), measures);
    for (Measure measure : measures) {
      if (measure.distinct()) {
        distinct.computeIfAbsent(
            measure.inputs(), inputs -> groupsOf(Collector.typesOf(keysWith(inputs)), List.of()));
      }
    }
  }

  /** Returns the groups of each set in turn. */
  static List<TempTable> run(Node.Aggregate node, Demand demand, Execution execution) {
    HashAggregate grouping = new HashAggregate(node, demand, execution);
    List<Demand.KeyFilter> filters =
        demand.filtersThrough(
            grouping.keys, key -> node.sets().stream().allMatch(set -> set.get(key)));
    Pipeline input =
        execution.open(
            node.input(),
            new Demand(Set.of(), filters).plus(grouping.keys).plus(grouping.aggregates));
    Sink.drain(input, execution.budget, grouping::sinkFor);
    return grouping.finish();
  }

  private Sink sinkFor(Batch batch) {
    List<Sink> sinks = new ArrayList<>();
    if (distinct.isEmpty() || measures.stream().anyMatch(measure -> !measure.distinct())) {
      SharedGroups.Local local = finest.newLocal();
      Kernels keyValues = new Kernels(batch, keys);
      List<Kernels> inputs =
          measures.stream()
              .map(each -> new Kernels(batch, each.distinct() ? List.of() : each.inputs()))
              .toList();
      sinks.add(
          position -> {
            GroupTable table = local.tableFor(keyValues.evaluate(), batch.size());
            for (int i = 0; i < inputs.size(); i++) {
              if (!measures.get(i).distinct()) {
                table.add(i, inputs.get(i).evaluate(), batch.size(), position);
              }
            }
          });
    }
    distinct.forEach(
        (inputs, groups) -> {
          SharedGroups.Local local = groups.newLocal();
          Kernels values = new Kernels(batch, keysWith(inputs));
          sinks.add(position -> local.tableFor(values.evaluate(), batch.size()));
        });
    return position -> sinks.forEach(sink -> sink.accept(position));
  }

  private List<TempTable> finish() {
    Map<List<Expr>, List<GroupTable>> rows = new LinkedHashMap<>();
    distinct.forEach((inputs, groups) -> rows.put(inputs, groups.merge()));
    boolean isPlain = node.sets().size() == 1 && node.sets().get(0).cardinality() == keys.size();
    List<GroupTable> merged = isPlain ? List.of() : finest.merge();
    List<TempTable> results = new ArrayList<>();
    for (BitSet set : node.sets()) {
      SharedGroups groups =
          isPlain
              ? finest
              : rollUp(merged, set.stream().toArray(), Collector.typesOf(keys), measures);
      rows.forEach((inputs, tables) -> addDistinct(groups, set, inputs, tables));
      results.addAll(resultsOf(groups.merge(), set));
    }
    merged.forEach(GroupTable::release);
    rows.values().forEach(tables -> tables.forEach(GroupTable::release));
    return results;
  }

  /** Returns the groups of some tables by fewer of their keys. */
  private SharedGroups rollUp(
      List<GroupTable> tables, int[] kept, List<Type> types, List<Measure> own) {
    SharedGroups coarser = groupsOf(IntStream.of(kept).mapToObj(types::get).toList(), own);
    forEachSlice(
        tables,
        coarser,
        (local, slice) ->
            local
                .tableFor(slice.keys(kept), slice.count)
                .addGroups(slice.table, slice.groups(), slice.count));
    return coarser;
  }

  private void addDistinct(
      SharedGroups groups, BitSet set, List<Expr> inputs, List<GroupTable> finer) {
    int width = set.cardinality();
    boolean rollsUp = width < keys.size();
    int[] kept =
        IntStream.concat(set.stream(), IntStream.range(keys.size(), keys.size() + inputs.size()))
            .toArray();
    List<GroupTable> tables =
        rollsUp
            ? rollUp(finer, kept, Collector.typesOf(keysWith(inputs)), List.of()).merge()
            : finer;
    forEachSlice(
        tables,
        groups,
        (local, slice) -> {
          GroupTable table =
              local.tableFor(slice.keys(IntStream.range(0, width).toArray()), slice.count);
          Vector[] values = slice.keys(IntStream.range(width, kept.length).toArray());
          for (int i = 0; i < measures.size(); i++) {
            if (measures.get(i).distinct() && measures.get(i).inputs().equals(inputs)) {
              table.add(i, values, slice.count, Accumulator.NO_POSITION);
            }
          }
        });
    if (rollsUp) {
      tables.forEach(GroupTable::release);
    }
  }

  private void forEachSlice(
      List<GroupTable> tables, SharedGroups target, BiConsumer<SharedGroups.Local, Slice> work) {
    MorselScheduler.share(
        budget,
        tables.size(),
        target::newLocal,
        (local, number) -> {
          GroupTable table = tables.get(number);
          for (int start = 0; start < table.size(); start += Batch.CAPACITY) {
            budget.check();
            work.accept(
                local, new Slice(table, start, Math.min(Batch.CAPACITY, table.size() - start)));
          }
        });
  }

  private List<TempTable> resultsOf(List<GroupTable> tables, BitSet set) {
    TempTable[] results = new TempTable[tables.size()];
    MorselScheduler.share(
        budget,
        results.length,
        () -> set,
        (kept, number) -> {
          GroupTable table = tables.get(number);
          int[] order = SharedGroups.orderOf(table, results.length, budget);
          results[number] =
              SetColumns.withAllKeys(
                  table.finish(aggregates, order), Collector.typesOf(keys), kept, wantsFlags);
          table.release();
        });
    return List.of(results);
  }

  private List<Expr> keysWith(List<Expr> inputs) {
    return Stream.concat(keys.stream(), inputs.stream().map(Intrinsics::normal)).toList();
  }

  private SharedGroups groupsOf(List<Type> types, List<Measure> own) {
    return new SharedGroups(types, own, new KeyHash(node.source()), budget);
  }

  /** Up to a batch of a table's groups. */
  private record Slice(GroupTable table, int start, int count) {
    Vector[] keys(int[] indexes) {
      Vector[] keys = new Vector[indexes.length];
      for (int i = 0; i < keys.length; i++) {
        keys[i] = new Vector(table.keys()[indexes[i]].type);
        keys[i].slice(table.keys()[indexes[i]], start, count);
      }
      return keys;
    }

    int[] groups() {
      return IntStream.range(start, start + count).toArray();
    }
  }
}
