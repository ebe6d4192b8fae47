package io.qcc.store.sql.syntax;

import org.jspecify.annotations.Nullable;

/** A table or a view in a statement, with the alias that it is given, if any. */
public record TableName(String name, @Nullable String alias) implements TableExpression {
  /** Returns the name by which the rest of the statement calls it. */
  public String visibleName() {
    return alias == null ? name : alias;
  }

  @Override
  public boolean isCalled(String other) {
    return visibleName().equalsIgnoreCase(other);
  }
}
