package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A query block while it is being rewritten. Its fields mean what those of {@link QueryPlan} do.
 */
final class Block {
  /** Sets of sources are longs. */
  static final int MAX_SOURCES = Long.SIZE;

  final List<QueryPlan.Source> sources;
  List<Expr> filters;
  QueryPlan.@Nullable Aggregation aggregation;
  List<Expr> outputs;
  boolean distinct;
  List<QueryPlan.SortKey> order;
  Expr offset;
  Expr limit;

  /** How many of the outputs are the result's columns. */
  int width;

  Block(QueryPlan query) {
    sources = new ArrayList<>(query.sources());
    filters = new ArrayList<>(query.filters());
    aggregation = query.aggregation();
    outputs = new ArrayList<>(query.outputs());
    distinct = query.distinct();
    order = query.order();
    offset = query.offset();
    limit = query.limit();
    width = query.columns().size();
  }

  /** Returns a block that selects all columns of a query, as its source 0. */
  static Block over(QueryPlan query) {
    return new Block(QueryPlan.allOf(new Relation.Derived(query)));
  }

  /** Returns a query's rows as a relation whose columns are all its outputs, with no order. */
  static QueryPlan unordered(QueryPlan query) {
    Block block = new Block(query);
    block.select(query.outputs());
    block.offset = QueryPlan.NO_OFFSET;
    block.limit = QueryPlan.NO_LIMIT;
    return block.toPlan();
  }

  static boolean isLimited(QueryPlan query) {
    return !query.offset().equals(QueryPlan.NO_OFFSET) || !query.limit().equals(QueryPlan.NO_LIMIT);
  }

  static boolean hasWindow(QueryPlan query) {
    return query.outputs().stream()
        .anyMatch(output -> output.contains(Expr.Window.class::isInstance));
  }

  /** Whether it only selects, projects and joins, so that each joined row gives a row by itself. */
  static boolean isPlain(QueryPlan query) {
    return query.aggregation() == null
        && !query.distinct()
        && !isLimited(query)
        && !hasWindow(query);
  }

  /** Returns the sources that an expression names, with a bit for each. */
  static long sourcesOf(Expr expr) {
    BitSet sources = expr.sources();
    return sources.isEmpty() ? 0 : sources.toLongArray()[0];
  }

  /** Makes some expressions its columns, and drops its order. */
  void select(List<? extends Expr> columns) {
    outputs = new ArrayList<>(columns);
    width = columns.size();
    order = List.of();
  }

  /** Groups by some keys, and selects those and then some aggregates. */
  void groupBy(List<? extends Expr> keys, List<Expr.Aggregate> aggregates) {
    BitSet all = new BitSet();
    all.set(0, keys.size());
    aggregation =
        new QueryPlan.Aggregation(List.copyOf(keys), List.of(all), aggregates, Expr.Constant.TRUE);
    select(slotsOf(aggregation).subList(0, keys.size() + aggregates.size()));
  }

  /** Returns all slots of a grouping's rows. */
  static List<Expr> slotsOf(QueryPlan.Aggregation groups) {
    List<Expr> slots = new ArrayList<>();
    Stream.concat(groups.keys().stream(), groups.aggregates().stream())
        .forEach(each -> slots.add(new Expr.Slot(slots.size(), each.type())));
    groups.keys().forEach(key -> slots.add(new Expr.Slot(slots.size(), Type.INTEGER)));
    return slots;
  }

  /** Adds a source at the end, and returns its columns. */
  List<Expr> join(Relation relation, @Nullable List<Expr> leftJoinOn) {
    if (sources.size() == MAX_SOURCES) {
      throw Refusal.LIMIT_EXCEEDED.of(
          "A query and its subquery may join at most " + MAX_SOURCES + " tables");
    }
    sources.add(new QueryPlan.Source(relation, leftJoinOn));
    return relation.columnsAs(sources.size() - 1);
  }

  /** Replaces parts of all its expressions. */
  void rewrite(Expr.Rule rule) {
    map(expr -> expr.rewrite(rule));
  }

  void map(UnaryOperator<Expr> rule) {
    QueryPlan changed = toPlan().map(rule);
    Collections.copy(sources, changed.sources());
    filters = new ArrayList<>(changed.filters());
    aggregation = changed.aggregation();
    outputs = new ArrayList<>(changed.outputs());
    offset = changed.offset();
    limit = changed.limit();
  }

  QueryPlan toPlan() {
    return new QueryPlan(
        List.copyOf(sources),
        List.copyOf(filters),
        aggregation,
        List.copyOf(outputs),
        fieldsOf(outputs.subList(0, width)),
        distinct,
        order,
        offset,
        limit);
  }

  Relation toRelation() {
    return new Relation.Derived(toPlan());
  }

  static List<Schema.Field> fieldsOf(List<Expr> exprs) {
    return exprs.stream().map(expr -> new Schema.Field("", expr.type())).toList();
  }
}
