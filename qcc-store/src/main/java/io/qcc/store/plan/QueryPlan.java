package io.qcc.store.plan;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A bound SELECT, which is one <i>block</i> of a query. Other blocks nest in its sources, and in
 * its expressions as subqueries. Windows stand in its outputs.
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
    Expr limit,
    Footprint footprint)
    implements ReadPlan, Expr.Subquery.Query {

  public static final Expr NO_OFFSET = new Expr.Constant(0L, Type.INTEGER);
  public static final Expr NO_LIMIT = new Expr.Constant(Long.MAX_VALUE, Type.INTEGER);

  /** Works out the footprint. */
  public QueryPlan(
      List<Source> sources,
      List<Expr> filters,
      @Nullable Aggregation aggregation,
      List<Expr> outputs,
      List<Schema.Field> columns,
      boolean distinct,
      List<SortKey> order,
      Expr offset,
      Expr limit) {
    this(
        sources,
        filters,
        aggregation,
        outputs,
        columns,
        distinct,
        order,
        offset,
        limit,
        footprintOf(
            sources,
            filters,
            aggregation,
            Stream.concat(outputs.stream(), Stream.of(offset, limit))));
  }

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

  /** Returns {@code SELECT * FROM relation}. */
  public static QueryPlan allOf(Relation relation) {
    return new QueryPlan(
        List.of(new Source(relation, null)),
        List.of(),
        null,
        relation.columnsAs(0),
        relation.columns(),
        false,
        List.of(),
        NO_OFFSET,
        NO_LIMIT);
  }

  @Override
  public Set<String> reads() {
    return footprint.tables();
  }

  @Override
  public QueryPlan query() {
    return this;
  }

  /** Whether it groups rows, in which case a materialized view may serve it. */
  public boolean aggregates() {
    return footprint.groups();
  }

  /** Whether each row of its result follows from one row of one table, in no particular order. */
  public boolean filtersOneTable() {
    return sources.size() == 1
        && footprint.flat()
        && aggregation == null
        && !distinct
        && order.isEmpty()
        && offset.equals(NO_OFFSET)
        && limit.equals(NO_LIMIT);
  }

  /** Returns the expressions that decide which groups there are, and what they hold. */
  public Stream<Expr> groupInputs() {
    return groupInputs(sources, filters, aggregation);
  }

  /** Returns this with each of its {@link #expressions} replaced by one of the same type. */
  public QueryPlan map(UnaryOperator<Expr> rule) {
    UnaryOperator<List<Expr>> all = exprs -> exprs.stream().map(rule).toList();
    return new QueryPlan(
        sources.stream()
            .map(
                each ->
                    each.leftJoinOn == null
                        ? each
                        : new Source(each.relation, all.apply(each.leftJoinOn)))
            .toList(),
        all.apply(filters),
        aggregation == null
            ? null
            : new Aggregation(
                all.apply(aggregation.keys),
                aggregation.sets,
                aggregation.aggregates.stream().map(rule).map(Expr.Aggregate.class::cast).toList(),
                rule.apply(aggregation.having)),
        all.apply(outputs),
        columns,
        distinct,
        order,
        rule.apply(offset),
        rule.apply(limit));
  }

  /** Returns all expressions of this block, and none of the blocks in it. */
  public Stream<Expr> expressions() {
    Stream<Expr> having = Stream.ofNullable(aggregation).map(Aggregation::having);
    return Stream.of(groupInputs(), having, outputs.stream(), Stream.of(offset, limit))
        .flatMap(some -> some);
  }

  @Override
  public <R> R accept(Visitor<R> visitor) {
    return visitor.visit(this);
  }

  private static Footprint footprintOf(
      List<Source> sources,
      List<Expr> filters,
      @Nullable Aggregation aggregation,
      Stream<Expr> others) {
    Stream<Expr> having = Stream.ofNullable(aggregation).map(Aggregation::having);
    Footprint all =
        Footprint.of(
            sources.stream().map(Source::relation).toList(),
            Stream.of(groupInputs(sources, filters, aggregation), having, others)
                .flatMap(some -> some));
    return aggregation == null ? all : all.grouping();
  }

  private static Stream<Expr> groupInputs(
      List<Source> sources, List<Expr> filters, @Nullable Aggregation aggregation) {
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
}
