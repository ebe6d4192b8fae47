package io.qcc.store.sql;

import io.qcc.store.query.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values of a statement's question marks. */
final class Parameters {
  private final List<@Nullable Object> values;
  private int used;

  Parameters(List<@Nullable Object> values) {
    this.values = values;
  }

  /** They count from 1. */
  Expr at(int number) {
    if (number < 1 || number > values.size()) {
      throw new IllegalArgumentException("Parameter " + number + " has no value");
    }
    used = Math.max(used, number);
    return Typing.constant(values.get(number - 1));
  }

  /** Call once the statement is bound. */
  void requireAllUsed() {
    if (used < values.size()) {
      throw new IllegalArgumentException(
          "The statement takes " + used + " parameters, not " + values.size());
    }
  }
}
