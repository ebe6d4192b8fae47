package io.qcc.store.plan;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A bound SELECT.
 *
 * @param sources the tables in FROM, in their written order
 * @param filters the conditions of WHERE and of the inner joins, which must all hold
 * @param aggregation null unless it groups rows
 * @param outputs the result's columns, and after them those that are only sorted by. With an
 *     aggregation they are over the slots of its rows
 * @param offset a constant, once the parameters have their values; and so is the limit
 */
public record QueryPlan(
    List<Source> sources,
    List<Expr> filters,
    @Nullable Aggregation aggregation,
    List<Expr> outputs,
    List<Schema.Field> columns,
    boolean distinct,
    List<SortKey> order,
    Expr offset,
    Expr limit)
    implements ReadPlan {

  public static final Expr NO_OFFSET = new Expr.Constant(0L, Type.INTEGER);
  public static final Expr NO_LIMIT = new Expr.Constant(Long.MAX_VALUE, Type.INTEGER);

  /**
   * One table in FROM.
   *
   * @param leftJoinOn the conditions of its ON, or null unless it is left-joined
   */
  public record Source(Relation relation, @Nullable List<Expr> leftJoinOn) {}

  /**
   * GROUP BY, with the aggregates and HAVING. Each of its rows has the keys, then the aggregates,
   * and then for each key whether the row's grouping set leaves it out.
   *
   * @param sets for each grouping set, the keys that it keeps
   */
  public record Aggregation(
      List<Expr> keys, List<BitSet> sets, List<Expr.Aggregate> aggregates, Expr having) {}

  /** Sorts by the output that has this index. */
  public record SortKey(int output, boolean descending, boolean nullsFirst) {}

  /** Returns the plan that gives some values for each row that passes the filters. */
  public static QueryPlan selecting(List<Expr> outputs, List<Source> sources, List<Expr> filters) {
    List<Schema.Field> columns =
        outputs.stream().map(output -> new Schema.Field("", output.type())).toList();
    return new QueryPlan(
        sources, filters, null, outputs, columns, false, List.of(), NO_OFFSET, NO_LIMIT);
  }

  @Override
  public Set<String> reads() {
    Set<String> tables = new HashSet<>();
    for (Source source : sources) {
      if (source.relation instanceof Relation.View view) {
        tables.addAll(view.query().reads());
      } else {
        tables.add(source.relation.schema().name());
      }
    }
    return tables;
  }

  @Override
  public QueryPlan query() {
    return this;
  }

  /** Whether it groups rows, in which case a materialized view may serve it. */
  public boolean aggregates() {
    return aggregation != null || !views().isEmpty();
  }

  /** Whether each row of its result follows from one row of one table, in no particular order. */
  public boolean filtersOneTable() {
    return sources.size() == 1
        && !aggregates()
        && !distinct
        && order.isEmpty()
        && offset.equals(NO_OFFSET)
        && limit.equals(NO_LIMIT);
  }

  /** Returns the views that its FROM names. */
  public List<Relation.View> views() {
    List<Relation.View> views = new ArrayList<>();
    for (Source source : sources) {
      if (source.relation instanceof Relation.View view) {
        views.add(view);
      }
    }
    return views;
  }

  /** Returns the expressions that decide which groups there are, and what they hold. */
  public Stream<Expr> groupInputs() {
    Stream<Expr> conditions =
        Stream.concat(
            filters.stream(),
            sources.stream()
                .flatMap(source -> Stream.ofNullable(source.leftJoinOn))
                .flatMap(List::stream));
    return aggregation == null
        ? conditions
        : Stream.concat(
            conditions, Stream.concat(aggregation.keys.stream(), aggregation.aggregates.stream()));
  }

  @Override
  public <R> R accept(Visitor<R> visitor) {
    return visitor.visit(this);
  }
}
