package io.qcc.store.lookup;

import io.qcc.store.expr.QueryBudget;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the loops of one statement have spent, in visits of rows and in memory that outlasts the run
 * of a block. Confined to one thread.
 */
public final class Effort {
  final QueryBudget budget;
  private long visitsLeft = Long.MAX_VALUE;
  private long keptBytes;

  /** Thrown by a run that has visited more rows than it should. A scan will be faster. */
  private static final class TooManyRows extends RuntimeException {
    private static final long serialVersionUID = 1;

    private TooManyRows() {
      super(null, null, false, false);
    }
  }

  Effort(QueryBudget budget) {
    this.budget = budget;
  }

  /** Returns the rows of a bounded run, or null with its memory given back if it gives up. */
  public static @Nullable List<@Nullable Object[]> unlessTooLong(
      QueryBudget budget, Supplier<List<@Nullable Object[]>> run) {
    long used = budget.usedBytes();
    try {
      return run.get();
    } catch (TooManyRows givenUp) {
      budget.charge(used - budget.usedBytes());
      return null;
    }
  }

  void limitTo(long visits) {
    visitsLeft = visits;
  }

  /** Counts a search, or a row that it has found. */
  void countVisit() {
    budget.tick();
    if (--visitsLeft < 0) {
      throw new TooManyRows();
    }
  }

  /** Charges memory that {@link #releaseTo} leaves, or with a negative number gives it back. */
  void keep(long bytes) {
    keptBytes += bytes;
    budget.charge(bytes);
  }

  long mark() {
    return budget.usedBytes() - keptBytes;
  }

  /** Gives back what has been charged since a mark, but for what is kept. */
  void releaseTo(long mark) {
    budget.charge(mark - mark());
  }
}
