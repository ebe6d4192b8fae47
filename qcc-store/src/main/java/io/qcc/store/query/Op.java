package io.qcc.store.query;

import io.qcc.store.value.Values;

/** The scalar operations. {@link Evaluator} gives each its meaning. */
public enum Op {
  AND,
  OR,
  /** Conditions and results in turn, and last the result if none holds. */
  CASE,
  COALESCE,
  GREATEST,
  LEAST,
  IS_NULL,
  /** A value, and a constant set of {@link Values#key}s. */
  IN,

  // Those from here on give NULL if any argument is NULL.
  NOT,
  EQUAL,
  LESS,
  AT_MOST,
  LIKE,
  CAST,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  REMAINDER,
  ABS,
  ROUND,
  FLOOR,
  CEIL,
  SQRT,
  POWER,
  CONCAT,
  UPPER,
  LOWER,
  LENGTH,
  SUBSTRING,
  LEFT,
  RIGHT,
  LTRIM,
  RTRIM,
  REPLACE,
  LPAD,
  RPAD,
  SPLIT_PART,
  STRPOS,
  DATE_PART,
  DATE_TRUNC,
  /** A unit, an amount, and a time. */
  DATE_ADD,
  DATE_DIFF,
  STRFTIME
}
