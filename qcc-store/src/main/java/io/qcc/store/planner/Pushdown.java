package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Moves a block's conditions to where they drop rows earliest. */
final class Pushdown {
  private Pushdown() {}

  /** A condition of HAVING on keys that every set keeps means the same in WHERE. */
  static void ofHaving(Block block) {
    QueryPlan.Aggregation groups = block.aggregation;
    if (groups == null) {
      return;
    }
    Predicate<Expr> isNoKey =
        part ->
            part instanceof Expr.Slot slot
                && (slot.type().equals(Type.NUMERIC)
                    || !groups.sets().stream().allMatch(set -> set.get(slot.index())));
    List<Expr> kept = new ArrayList<>();
    for (Expr condition : groups.having().conjuncts()) {
      boolean isOfKeys =
          condition.contains(Expr.Slot.class::isInstance) && !condition.contains(isNoKey);
      Expr ofRows =
          condition.rewrite(
              part ->
                  isOfKeys && part instanceof Expr.Slot slot
                      ? groups.keys().get(slot.index())
                      : null);
      if (isOfKeys && Conditions.cannotFail(ofRows)) {
        block.filters.add(ofRows);
      } else {
        kept.add(condition);
      }
    }
    block.aggregation =
        new QueryPlan.Aggregation(
            groups.keys(), groups.sets(), groups.aggregates(), Conditions.allOf(kept));
  }

  /** A left join is an inner join if WHERE drops all the rows that it pads. */
  static void throughLeftJoins(Block block) {
    for (int place = block.sources.size() - 1; place >= 0; place--) {
      QueryPlan.Source source = block.sources.get(place);
      int padded = place;
      if (source.leftJoinOn() != null
          && block.filters.stream().anyMatch(each -> Conditions.rejectsNulls(each, padded))) {
        block.filters.addAll(0, source.leftJoinOn());
        block.sources.set(place, new QueryPlan.Source(source.relation(), null));
      }
    }
  }

  /** Copies into each query in FROM the conditions on its columns. They stay here too. */
  static void intoQueries(Block block) {
    for (int place = 0; place < block.sources.size(); place++) {
      QueryPlan.Source source = block.sources.get(place);
      Relation relation = source.relation();
      if (relation instanceof Relation.Derived || relation instanceof Relation.SetOperation) {
        List<Expr> own =
            conditionsOn(
                place,
                Objects.requireNonNullElse(source.leftJoinOn(), block.filters),
                block.filters);
        if (!own.isEmpty()) {
          block.sources.set(place, new QueryPlan.Source(into(relation, own), source.leftJoinOn()));
        }
      }
    }
  }

  /** A column that equals another, which equals a constant, equals that constant too. */
  private static List<Expr> conditionsOn(int place, List<Expr> conditions, List<Expr> filters) {
    List<Expr> own = new ArrayList<>();
    for (Expr condition : conditions) {
      if (Block.sourcesOf(condition) == 1L << place && Conditions.cannotFail(condition)) {
        own.add(condition);
      }
      List<Expr> sides = Conditions.argsOf(condition, Operator.EQUAL);
      for (int side = 0; side < sides.size(); side++) {
        if (sides.get(side) instanceof Expr.ColumnRef column && column.source() == place) {
          constantsOf(sides.get(1 - side), filters)
              .forEach(constant -> own.add(Conditions.equal(column, constant)));
        }
      }
    }
    return own;
  }

  private static Stream<Expr> constantsOf(Expr value, List<Expr> filters) {
    return filters.stream()
        .map(filter -> Conditions.argsOf(filter, Operator.EQUAL))
        .filter(sides -> sides.contains(value))
        .flatMap(List::stream)
        .filter(Conditions::isGiven);
  }

  private static Relation into(Relation relation, List<Expr> conditions) {
    if (relation instanceof Relation.SetOperation set) {
      return new Relation.SetOperation(
          set.kind(),
          set.all(),
          set.inputs().stream().map(input -> into(input, conditions)).toList());
    }
    return new Relation.Derived(into(((Relation.Derived) relation).query(), conditions));
  }

  private static QueryPlan into(QueryPlan query, List<Expr> conditions) {
    if (Block.isLimited(query)) {
      return query;
    }
    List<Expr> moved =
        Expr.rewrite(
                conditions,
                part ->
                    part instanceof Expr.ColumnRef column
                        ? query.outputs().get(column.column())
                        : null)
            .stream()
            .filter(condition -> !condition.hasSubquery() && keepsPartitionsWhole(condition, query))
            .toList();
    Block block = new Block(query);
    QueryPlan.Aggregation groups = query.aggregation();
    if (groups == null) {
      block.filters.addAll(moved);
    } else {
      Expr having =
          Conditions.allOf(Stream.concat(Stream.of(groups.having()), moved.stream()).toList());
      block.aggregation =
          new QueryPlan.Aggregation(groups.keys(), groups.sets(), groups.aggregates(), having);
    }
    return block.toPlan();
  }

  private static boolean keepsPartitionsWhole(Expr condition, QueryPlan query) {
    return query.outputs().stream()
        .flatMap(Expr::parts)
        .allMatch(
            part ->
                !(part instanceof Expr.Window window)
                    || followsFrom(condition, window.spec().partition()));
  }

  private static boolean followsFrom(Expr expr, List<Expr> keys) {
    return Conditions.isGiven(expr)
        || keys.contains(expr)
        || ((expr instanceof Expr.Operation || expr instanceof Expr.InList)
            && expr.children().stream().allMatch(child -> followsFrom(child, keys)));
  }
}
