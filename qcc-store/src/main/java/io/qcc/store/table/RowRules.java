package io.qcc.store.table;

import java.time.LocalDateTime;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Layout} says of each row by itself: its NOT NULLs, CHECKs and defaults, ready to
 * evaluate. A higher layer implements this, since the schema has them as SQL.
 *
 * <p>It is immutable, takes no lock and reads no page, so it may be used inside a guard and under a
 * latch. A row is given as arrays, in which it starts at {@code at}.
 */
public interface RowRules {
  /**
   * Throws a {@link io.qcc.store.failure.ConstraintException} for the first NOT NULL that the row
   * breaks, or else for the first CHECK. If a condition fails to compute, that failure is thrown.
   */
  void check(long[] cells, @Nullable Object[] objects, int at);

  /**
   * Returns the columns that {@link #check} reads, with the key's, in order. Nobody changes them.
   */
  int[] checkedColumns();

  /** Whether a column's default depends on the time. */
  boolean readsClock(int column);

  /**
   * Sets one of the {@link Layout#defaultColumns} to its default.
   *
   * @param clock gives the time in UTC, and is asked only if the default reads it
   */
  void putDefault(
      int column, long[] cells, @Nullable Object[] objects, int at, Supplier<LocalDateTime> clock);

  /** Makes the rules of a layout, or throws if an expression in its schema is refused. */
  interface Compiler {
    RowRules compile(Layout layout);
  }
}
