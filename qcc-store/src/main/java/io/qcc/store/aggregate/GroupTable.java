package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.schema.Type;
import io.qcc.store.vector.KeyHash;
import io.qcc.store.vector.KeyNumberer;
import io.qcc.store.vector.KeyTable;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Some groups: their keys, and an accumulator for each measure. One thread at a time uses it. */
public final class GroupTable {
  final KeyTable keys;
  private final List<Measure> measures;
  private final Accumulator[] accumulators;
  private final Reservation memory;

  /** That of the accumulators and the numberer, which go when it is cleared. */
  private final Reservation stateMemory;

  private final KeyHash hash;
  private KeyNumberer numberer;
  private int capacity;

  /** The group of each row of the last batch. */
  private int[] groups = {};

  /** It has room for so many groups at first. */
  public GroupTable(
      List<Type> keyTypes, List<Measure> measures, KeyHash hash, int capacity, QueryBudget budget) {
    this.memory = new Reservation(budget);
    this.keys = new KeyTable(keyTypes, capacity, memory);
    this.measures = measures;
    this.hash = hash;
    this.stateMemory = new Reservation(budget);
    this.numberer = new KeyNumberer(keys, hash, stateMemory);
    this.accumulators = new Accumulator[measures.size()];
    startAccumulators(capacity);
  }

  public int size() {
    return keys.size();
  }

  /** Returns the keys of the groups, by their numbers. */
  public Vector[] keys() {
    return keys.keys();
  }

  /** Finds or makes the group of each row, for the calls of {@link #add} that follow. */
  public void findGroups(Vector[] rowKeys, int count) {
    groups = groups.length < count ? new int[Math.max(count, 2 * groups.length)] : groups;
    if (rowKeys.length > 0 || size() == 0) {
      numberer.number(rowKeys, count, groups);
      fitKeys();
    }
  }

  /** Adds those rows to the measure that has this index. */
  public void add(int measure, Vector[] inputs, int count, long position) {
    accumulators[measure].add(groups, inputs, count, position);
  }

  /**
   * Adds some groups of a table with all its measures to those that {@link #findGroups} has found.
   */
  public void addGroups(GroupTable other, int[] theirs, int count) {
    for (int i = 0; i < accumulators.length; i++) {
      Accumulator added = other.accumulators[other.measures.indexOf(measures.get(i))];
      accumulators[i].merge(added, theirs, groups, count);
    }
  }

  /**
   * Makes its groups subtract from those that they are added to. It must have only sums and counts.
   */
  public void negate() {
    for (Accumulator accumulator : accumulators) {
      accumulator.negate();
    }
  }

  /** Returns the keys and then the aggregates of some groups. */
  public TempTable finish(List<Expr.Aggregate> aggregates, int[] order) {
    Reservation result = new Reservation(memory.budget);
    List<Vector> columns = new ArrayList<>();
    for (Vector key : keys()) {
      Vector ordered = new Vector(key.type);
      ordered.cells = result.longs(order.length);
      ordered.gather(key, order, order.length);
      result.add(key.dictionary == null ? 0 : key.dictionary.bytes());
      columns.add(ordered);
    }
    for (Expr.Aggregate aggregate : aggregates) {
      memory.budget.check();
      Accumulator state = accumulators[measures.indexOf(Measure.of(aggregate))];
      columns.add(state.finish(aggregate, order, result));
    }
    return new TempTable(columns.toArray(Vector[]::new), order.length, result);
  }

  /** Gives its memory back to the budget. */
  public void release() {
    memory.release();
    stateMemory.release();
  }

  boolean hasSteadyKeys() {
    return numberer.isSteady();
  }

  /** Adds some groups of another table with the same keys and the same hash. */
  void merge(GroupTable other, int[] theirs) {
    int[] own = new int[theirs.length];
    keys.addAll(other.keys, theirs, own);
    fitKeys();
    for (int i = 0; i < accumulators.length; i++) {
      accumulators[i].merge(other.accumulators[i], theirs, own, own.length);
    }
  }

  /** Forgets all groups, and keeps room for so many. */
  void clear(int room) {
    keys.clear();
    stateMemory.release();
    numberer = new KeyNumberer(keys, hash, stateMemory);
    startAccumulators(room);
  }

  private void startAccumulators(int room) {
    Arrays.setAll(accumulators, i -> measures.get(i).newAccumulator(stateMemory));
    growTo(room);
  }

  private void fitKeys() {
    if (size() > capacity) {
      growTo(Math.max(size(), 2 * capacity));
    }
  }

  private void growTo(int wanted) {
    capacity = wanted;
    for (Accumulator accumulator : accumulators) {
      accumulator.grow(wanted);
    }
  }
}
