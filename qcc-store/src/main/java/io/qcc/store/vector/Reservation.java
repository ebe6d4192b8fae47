package io.qcc.store.vector;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.sqlstate.Refusal;
import java.util.Arrays;

/** The part of a query's memory that one structure holds. One thread at a time uses it. */
public final class Reservation {
  /** The budget is shared by threads, so smaller amounts are summed up first. */
  private static final int SLAB_BYTES = 4 << 10;

  public final QueryBudget budget;
  private long charged;
  private long pending;

  public Reservation(QueryBudget budget) {
    this.budget = budget;
  }

  /** Counts memory that is about to be taken, or with a negative number given back. */
  public void add(long bytes) {
    pending += bytes;
    if (Math.abs(pending) >= SLAB_BYTES) {
      long due = pending;
      charged += due;
      pending = 0;
      budget.charge(due);
    }
  }

  /** Returns an array with another length, and counts the difference. */
  public long[] resize(long[] array, long length) {
    add(Long.BYTES * (length - array.length));
    return Arrays.copyOf(array, arrayLength(length));
  }

  public int[] resize(int[] array, long length) {
    add(Integer.BYTES * (length - array.length));
    return Arrays.copyOf(array, arrayLength(length));
  }

  public long[] longs(long length) {
    add(Long.BYTES * length);
    return new long[arrayLength(length)];
  }

  public int[] ints(long length) {
    add(Integer.BYTES * length);
    return new int[arrayLength(length)];
  }

  public long bytes() {
    return charged + pending;
  }

  /** Gives all of it back. */
  public void release() {
    budget.charge(-charged);
    charged = 0;
    pending = 0;
  }

  private static int arrayLength(long length) {
    if (length > 1 << 30) {
      throw Refusal.LIMIT_EXCEEDED.of("A step of the query would keep over 500 million rows");
    }
    return (int) length;
  }
}
