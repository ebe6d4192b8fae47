package io.qcc.store.sql.syntax;

import java.util.List;

/** Something that gives rows to a FROM. */
public sealed interface TableExpression
    permits TableName,
        TableExpression.Aliased,
        TableExpression.Nested,
        TableExpression.Joined,
        TableExpression.Values,
        TableExpression.SetOperation {

  /** Whether the rest of the query can call it, or a table in it, by a name. */
  default boolean isCalled(String name) {
    return false;
  }

  /** The names, if any, take the place of those of its first columns. */
  record Aliased(TableExpression table, String alias, List<String> columns)
      implements TableExpression {
    @Override
    public boolean isCalled(String name) {
      return alias.equalsIgnoreCase(name);
    }
  }

  /** A query in parentheses. */
  record Nested(Select query) implements TableExpression {}

  /** A join in parentheses. */
  record Joined(List<Select.FromItem> items) implements TableExpression {
    @Override
    public boolean isCalled(String name) {
      return items.stream().anyMatch(item -> item.source().isCalled(name));
    }
  }

  /** The rows of VALUES, which all have the same length. */
  record Values(List<List<Expression>> rows) implements TableExpression {}

  /** A chain of one operator is one node, so that its length adds nothing to the tree's depth. */
  record SetOperation(Kind kind, boolean all, List<Select> inputs) implements TableExpression {
    /** The set operators. */
    public enum Kind {
      UNION,
      INTERSECT,
      EXCEPT
    }
  }
}
