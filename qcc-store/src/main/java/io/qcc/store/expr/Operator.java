package io.qcc.store.expr;

/**
 * The operations that the planner and the scans know by name, and those that do not compute all
 * their arguments. Everything else is a {@link ScalarFunction}.
 */
public enum Operator {
  AND,
  OR,
  /** Takes conditions and results in turn, and last the result for when no condition holds. */
  CASE,
  COALESCE,
  IS_NULL,

  // Those from here on give NULL if any argument is NULL.
  NOT,
  EQUAL,
  LESS,
  LESS_OR_EQUAL,
  /** Takes a string, a pattern, and an escape character or else an empty string. */
  LIKE,
  CAST,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  REMAINDER
}
