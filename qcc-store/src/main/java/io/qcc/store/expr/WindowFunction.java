package io.qcc.store.expr;

/** What can stand before OVER: an aggregate, or a function of a row's place in its window. */
public sealed interface WindowFunction permits Expr.Aggregate.Function, WindowFunction.Positional {
  /** The functions that only a window has. */
  enum Positional implements WindowFunction {
    ROW_NUMBER,
    RANK,
    DENSE_RANK,
    PERCENT_RANK,
    CUME_DIST,
    /** Takes the number of tiles. */
    NTILE,
    /** This and the next take a value, a distance in rows, and a default of the value's type. */
    LAG,
    LEAD,
    FIRST_VALUE,
    LAST_VALUE,
    /** Takes a value, and a place in the frame that counts from 1. */
    NTH_VALUE
  }
}
