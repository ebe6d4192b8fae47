package io.qcc.store.sql.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A SELECT.
 *
 * @param groupBy null if there is no GROUP BY
 */
public record Select(
    boolean distinct,
    List<Item> items,
    List<FromItem> from,
    @Nullable Expression where,
    @Nullable List<GroupingElement> groupBy,
    @Nullable Expression having,
    List<SortKey> orderBy,
    @Nullable Expression limit,
    @Nullable Expression offset)
    implements Statement {

  @Override
  public <R> R accept(Visitor<R> visitor) {
    return visitor.visit(this);
  }

  /** An item of the select list. */
  public sealed interface Item {}

  /** {@code *}, or {@code t.*}. */
  public record AllColumns(@Nullable String table) implements Item {}

  /**
   * One column of the result.
   *
   * @param name the alias, or else the expression's text in a normal form. Stored views name their
   *     columns by it, so that form never changes
   */
  public record Output(Expression expression, String name, boolean isAlias) implements Item {}

  /**
   * A table in FROM, with how it is joined to those before it. The first, one after a comma and a
   * CROSS JOIN are inner joins with no condition.
   */
  public record FromItem(
      TableName table,
      JoinType joinType,
      @Nullable Expression on,
      List<Expression.ColumnName> using) {}

  /** The kinds of join. */
  public enum JoinType {
    INNER,
    LEFT
  }

  /**
   * An item of GROUP BY. The query's grouping sets are the cross product of those of its items.
   *
   * @param lists the keys, in the lists that are kept or left out together. A plain key is one
   *     grouping set of one key
   */
  public record GroupingElement(Kind kind, List<List<Expression>> lists) {
    /** How the lists make grouping sets. */
    public enum Kind {
      GROUPING_SETS,
      ROLLUP,
      CUBE
    }
  }

  public record SortKey(Expression expression, boolean descending, boolean nullsFirst) {}
}
