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
  REMAINDER;

  /** Whether it gives NULL if any argument is NULL. */
  public boolean isStrict() {
    return switch (this) {
      case AND, OR, CASE, COALESCE, IS_NULL -> false;
      case NOT,
          EQUAL,
          LESS,
          LESS_OR_EQUAL,
          LIKE,
          CAST,
          ADD,
          SUBTRACT,
          MULTIPLY,
          DIVIDE,
          REMAINDER ->
          true;
    };
  }

  /** Whether its result may be one that its type cannot hold. */
  public boolean canFail() {
    return switch (this) {
      case AND, OR, CASE, COALESCE, IS_NULL, NOT, EQUAL, LESS, LESS_OR_EQUAL, LIKE -> false;
      case CAST, ADD, SUBTRACT, MULTIPLY, DIVIDE, REMAINDER -> true;
    };
  }
}
