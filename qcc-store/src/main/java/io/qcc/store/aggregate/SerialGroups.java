package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Type;
import io.qcc.store.vector.KeyHash;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The groups of each grouping set, where the rows are too few to be shared among threads. */
public final class SerialGroups {
  private final List<Type> keyTypes;
  private final List<Expr.Aggregate> aggregates;
  private final List<Measure> measures = new ArrayList<>();
  private final List<GroupingSet> sets = new ArrayList<>();
  private final QueryBudget budget;
  private long position;

  public SerialGroups(
      List<Type> keyTypes, List<BitSet> sets, List<Expr.Aggregate> aggregates, QueryBudget budget) {
    this.keyTypes = keyTypes;
    this.aggregates = aggregates;
    this.budget = budget;
    for (Expr.Aggregate aggregate : aggregates) {
      Measure measure = Measure.of(aggregate);
      if (!measures.contains(measure)) {
        measures.add(measure);
      }
    }
    sets.forEach(kept -> this.sets.add(new GroupingSet(kept)));
  }

  public List<Measure> measures() {
    return measures;
  }

  /** Adds a batch of rows, with the inputs of each of the {@link #measures}. */
  public void addRows(Vector[] keys, List<Vector[]> inputs, int count) {
    for (GroupingSet set : sets) {
      budget.check();
      set.addRows(set.keptOf(keys), inputs, count);
    }
    position += count;
  }

  /** Adds some finer groups, whose table has all the measures. None of those may be DISTINCT. */
  public void addGroups(Vector[] keys, GroupTable finer, int[] groups, int count) {
    for (GroupingSet set : sets) {
      budget.check();
      set.table.findGroups(set.keptOf(keys), count);
      set.table.addGroups(finer, groups, count);
    }
  }

  /**
   * Returns each set's groups in the order of their keys. A row has the keys, the aggregates, and
   * for each key whether the set leaves it out.
   */
  public List<TempTable> finish() {
    List<TempTable> results = new ArrayList<>(sets.size());
    sets.forEach(set -> results.add(set.finish()));
    return results;
  }

  private final class GroupingSet {
    private final BitSet kept;
    private final List<Type> types = new ArrayList<>();
    private final GroupTable table;

    /** By the index of each DISTINCT measure, the different rows of the keys and its inputs. */
    private final Map<Integer, GroupTable> distinct = new HashMap<>();

    GroupingSet(BitSet kept) {
      this.kept = kept;
      for (int key = kept.nextSetBit(0); key >= 0; key = kept.nextSetBit(key + 1)) {
        types.add(keyTypes.get(key));
      }
      this.table = new GroupTable(types, measures, new KeyHash(0), 0, budget);
      if (kept.isEmpty()) {
        table.findGroups(new Vector[0], 1); // Even of no rows there is a grand total.
      }
    }

    Vector[] keptOf(Vector[] keys) {
      return types.size() == keys.length
          ? keys
          : kept.stream().mapToObj(key -> keys[key]).toArray(Vector[]::new);
    }

    void addRows(Vector[] keys, List<Vector[]> inputs, int count) {
      table.findGroups(keys, count);
      for (int i = 0; i < measures.size(); i++) {
        if (measures.get(i).distinct()) {
          Vector[] both = Stream.of(keys, inputs.get(i)).flatMap(Stream::of).toArray(Vector[]::new);
          distinct.computeIfAbsent(i, absent -> tableOfKeys(both)).findGroups(both, count);
        } else {
          table.add(i, inputs.get(i), count, position);
        }
      }
    }

    TempTable finish() {
      distinct.forEach(this::addDistinct);
      int[] order = table.size() == 1 ? new int[1] : SharedGroups.orderOf(table, 1, budget);
      TempTable groups = table.finish(aggregates, order);
      table.release();
      return SetColumns.withAllKeys(groups, keyTypes, kept, true);
    }

    private GroupTable tableOfKeys(Vector[] keys) {
      List<Type> all = Stream.of(keys).map(key -> key.type).toList();
      return new GroupTable(all, List.of(), new KeyHash(1), 0, budget);
    }

    private void addDistinct(int measure, GroupTable rows) {
      Vector[] slices =
          Stream.of(rows.keys()).map(key -> new Vector(key.type)).toArray(Vector[]::new);
      for (int start = 0; start < rows.size(); start += Page.CELLS) {
        budget.check();
        int count = Math.min(Page.CELLS, rows.size() - start);
        for (int i = 0; i < slices.length; i++) {
          slices[i].slice(rows.keys()[i], start, count);
        }
        table.findGroups(Arrays.copyOf(slices, types.size()), count);
        Vector[] inputs = Arrays.copyOfRange(slices, types.size(), slices.length);
        table.add(measure, inputs, count, Accumulator.NO_POSITION);
      }
      rows.release();
    }
  }
}
