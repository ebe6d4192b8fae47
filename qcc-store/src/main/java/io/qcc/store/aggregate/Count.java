package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.Arrays;

/** Counts the values that are not NULL, or with no input, the rows. */
final class Count implements Accumulator {
  private final Reservation memory;
  private long[] counts = {};

  Count(Reservation memory) {
    this.memory = memory;
  }

  @Override
  public void grow(int capacity) {
    counts = memory.resize(counts, capacity);
  }

  @Override
  public void add(int[] groups, Vector[] args, int count, long position) {
    long[] own = counts;
    if (args.length > 0 && own.length == 1) {
      long[] cells = args[0].cells;
      int nulls = 0;
      for (int i = 0; i < count; i++) {
        nulls += cells[i] == Cells.NULL ? 1 : 0;
      }
      own[0] += count - nulls;
    } else if (args.length > 0) {
      long[] cells = args[0].cells;
      for (int i = 0; i < count; i++) {
        own[groups[i]] += cells[i] == Cells.NULL ? 0 : 1;
      }
    } else if (own.length == 1) {
      own[0] += count;
    } else {
      for (int i = 0; i < count; i++) {
        own[groups[i]]++;
      }
    }
  }

  @Override
  public void merge(Accumulator other, int[] theirs, int[] own, int count) {
    long[] added = ((Count) other).counts;
    for (int i = 0; i < count; i++) {
      counts[own[i]] += added[theirs[i]];
    }
  }

  @Override
  public void negate() {
    Arrays.setAll(counts, group -> -counts[group]);
  }

  @Override
  public Vector finish(Expr.Aggregate aggregate, int[] groups, Reservation memory) {
    Vector results = new Vector(Type.INTEGER);
    results.cells = memory.longs(groups.length);
    Arrays.setAll(results.cells, i -> counts[groups[i]]);
    return results;
  }
}
