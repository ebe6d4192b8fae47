package io.qcc.store.sql.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A query. A set operation, or VALUES, is {@code SELECT *} from it, with its ORDER BY and LIMIT.
 *
 * @param distinct false for DISTINCT ON, whose keys are in {@code distinctOn}
 * @param groupBy null if there is no GROUP BY
 */
public record Select(
    List<CommonTable> with,
    boolean distinct,
    List<Expression> distinctOn,
    List<Item> items,
    List<FromItem> from,
    @Nullable Expression where,
    @Nullable List<GroupingElement> groupBy,
    @Nullable Expression having,
    List<WindowDefinition.Named> windows,
    @Nullable Expression qualify,
    List<SortKey> orderBy,
    @Nullable Expression limit,
    @Nullable Expression offset)
    implements Statement {

  /** Returns {@code SELECT * FROM table}. */
  public static Select allOf(TableExpression table) {
    return new Select(
        List.of(),
        false,
        List.of(),
        List.of(new AllColumns(null)),
        List.of(FromItem.first(table)),
        null,
        null,
        null,
        List.of(),
        null,
        List.of(),
        null,
        null);
  }

  /** Returns this after a WITH, in place of its own. */
  public Select after(List<CommonTable> tables) {
    return new Select(
        tables,
        distinct,
        distinctOn,
        items,
        from,
        where,
        groupBy,
        having,
        windows,
        qualify,
        orderBy,
        limit,
        offset);
  }

  /** Returns this with other last clauses. */
  public Select endingIn(
      List<SortKey> keys, @Nullable Expression newLimit, @Nullable Expression newOffset) {
    return new Select(
        with,
        distinct,
        distinctOn,
        items,
        from,
        where,
        groupBy,
        having,
        windows,
        qualify,
        keys,
        newLimit,
        newOffset);
  }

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
   * A table in FROM, with how it is joined to those before it. The first, and a CROSS JOIN, are
   * inner joins with no condition.
   */
  public record FromItem(
      TableExpression source,
      JoinType joinType,
      boolean natural,
      @Nullable Expression on,
      List<Expression.ColumnName> using) {

    public static FromItem first(TableExpression source) {
      return new FromItem(source, JoinType.INNER, false, null, List.of());
    }

    /** Returns its source, in a query that can have only names there, as a materialized view. */
    public TableName table() {
      return (TableName) source;
    }
  }

  /** The kinds of join. */
  public enum JoinType {
    /** An inner join that binds more loosely than the others. */
    COMMA,
    INNER,
    LEFT,
    RIGHT,
    FULL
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
