package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;

/** Keeps the values of each group, from which any percentile is selected. */
final class Percentiles implements Accumulator {
  private final ValueLists values;
  private final Reservation memory;
  private final QuickSelect selection;

  /** The cells of the group that is being finished. */
  private long[] cells = {};

  Percentiles(Type type, Reservation memory) {
    this.values = new ValueLists(type, memory);
    this.memory = memory;
    this.selection = new QuickSelect(values.dictionary, memory.budget);
  }

  @Override
  public void grow(int capacity) {
    values.cells.grow(capacity);
  }

  @Override
  public void add(int[] groups, Vector[] args, int count, long position) {
    values.add(groups, args[0], args[0], count);
  }

  @Override
  public void merge(Accumulator other, int[] theirs, int[] own, int count) {
    values.merge(((Percentiles) other).values, theirs, own, count);
  }

  @Override
  public Vector finish(Expr.Aggregate aggregate, int[] groups, Reservation memory) {
    Percentile percentile = Percentile.of(aggregate.args());
    boolean interpolates = aggregate.function() == Expr.Aggregate.Function.PERCENTILE_CONT;
    Vector found =
        Results.ofCells(
            aggregate.type(),
            groups,
            memory,
            group -> {
              int size = load(group);
              if (size == 0) {
                return Cells.NULL;
              }
              return interpolates
                  ? Cells.ofDouble(interpolate(size, percentile.continuousIndex(size)))
                  : selection.select(cells, 0, size, percentile.discreteIndex(size));
            });
    Dictionary dictionary = values.dictionary;
    if (dictionary == null) {
      return found;
    }
    found.dictionary = dictionary;
    return Vector.of(found.type, groups.length, i -> Values.normal(found.value(i)), memory);
  }

  private int load(int group) {
    long size = values.cells.size(group);
    cells = cells.length < size ? memory.resize(cells, size) : cells;
    values.cells.copy(group, cells, (int) size);
    return (int) size;
  }

  private double interpolate(int size, double index) {
    int below = (int) index;
    long low = selection.select(cells, 0, size, below);
    long high = index > below ? selection.select(cells, below + 1, size, below + 1) : low;
    return Percentile.interpolate(values.type, low, high, index - below);
  }
}
