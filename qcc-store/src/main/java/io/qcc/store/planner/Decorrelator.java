package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.expr.WindowSpec;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Rewrites a correlated subquery so that one run answers it for all rows that ask, after Neumann
 * and Kemper, "Unnesting Arbitrary Queries" (2015).
 *
 * <p>The different rows of its arguments are a relation, the <i>domain</i>, in which each has an
 * id. The subquery joins that, uses its columns in the place of the arguments, and does all its
 * grouping, numbering and limiting for each id apart. Each method returns a query with the id as
 * one more column, after the others.
 */
final class Decorrelator {
  private final Relation.Domain domain;
  private final TreePlanner planner;

  Decorrelator(Relation.Domain domain, TreePlanner planner) {
    this.domain = domain;
    this.planner = planner;
  }

  QueryPlan decorrelate(QueryPlan query) {
    if (!query.footprint().correlated()) {
      return ofJoin(Block.over(query));
    } else if (Block.isLimited(query)) {
      return ofLimited(query);
    }
    QueryPlan.Aggregation groups = query.aggregation();
    return ofJoin(groups == null ? new Block(query) : aboveGroups(query, groups));
  }

  /** Returns an aggregate from a column that a left join leaves NULL if there were no rows. */
  static Expr evenOfNoRows(Expr.Aggregate aggregate, Expr column) {
    return aggregate.function() == Expr.Aggregate.Function.COUNT
        ? Typing.coalesce(List.of(column, Typing.constant(0)))
        : column;
  }

  private QueryPlan ofLimited(QueryPlan query) {
    Block numbered = Block.over(decorrelate(Block.unordered(query)));
    List<Expr> all = numbered.outputs;
    Expr id = all.get(all.size() - 1);
    List<Expr.SortKey> order =
        query.order().stream()
            .map(key -> new Expr.SortKey(all.get(key.output()), key.descending(), key.nullsFirst()))
            .toList();
    List<Expr> columns = new ArrayList<>(all.subList(0, query.columns().size()));
    columns.add(id);
    columns.add(SetOperations.rowNumber(List.of(id), order));
    numbered.select(columns);

    Block first = Block.over(numbered.toPlan());
    Expr number = first.outputs.get(first.width - 1);
    long offset = planner.rowCount(query.offset());
    long limit = Math.min(planner.rowCount(query.limit()), Long.MAX_VALUE - offset);
    first.filters.add(Typing.compare(Operator.LESS, Typing.constant(offset), number));
    first.filters.add(
        Typing.compare(Operator.LESS_OR_EQUAL, number, Typing.constant(offset + limit)));
    first.select(first.outputs.subList(0, first.width - 1));
    return first.toPlan();
  }

  /** Returns HAVING and all after it, as a block whose one source gives the slots of the groups. */
  private static Block aboveGroups(QueryPlan query, QueryPlan.Aggregation groups) {
    Block below = new Block(query);
    below.aggregation =
        new QueryPlan.Aggregation(
            groups.keys(), groups.sets(), groups.aggregates(), Expr.Constant.TRUE);
    below.select(Block.slotsOf(groups));
    below.distinct = false;
    Block above = new Block(query);
    above.aggregation = null;
    above.sources.clear();
    above.filters = new ArrayList<>(groups.having().conjuncts());
    List<Expr> slots = above.join(below.toRelation(), null);
    above.rewrite(part -> part instanceof Expr.Slot slot ? slots.get(slot.index()) : null);
    return above;
  }

  /** The block has no grouping and no limit. */
  private QueryPlan ofJoin(Block block) {
    block.select(block.outputs.subList(0, block.width));
    Expr id = joinDomain(block);
    block.outputs.replaceAll(output -> partitionedBy(id, output));
    block.outputs.add(id);
    block.width++;
    return block.toPlan();
  }

  /** Gives each of a block's joined rows an id, and returns that. */
  private Expr joinDomain(Block block) {
    boolean usesArguments =
        block.toPlan().expressions().anyMatch(each -> each.contains(Expr.Outer.class::isInstance));
    boolean needsDomain =
        usesArguments
            || block.sources.isEmpty()
            || !block.sources.get(0).relation().footprint().correlated();
    if (needsDomain) {
      // It comes first, since the conditions of a left join may name only what is before it.
      block.join(domain, null);
      Collections.rotate(block.sources, 1);
      block.rewrite(
          part -> {
            if (part instanceof Expr.ColumnRef column) {
              return new Expr.ColumnRef(column.source() + 1, column.column(), column.type());
            }
            return part instanceof Expr.Outer outer
                ? new Expr.ColumnRef(0, outer.index() + 1, outer.type())
                : null;
          });
    }
    Expr id =
        new Expr.ColumnRef(
            0, needsDomain ? 0 : block.sources.get(0).relation().columns().size(), Type.INTEGER);
    for (int place = 0; place < block.sources.size(); place++) {
      QueryPlan.Source source = block.sources.get(place);
      if (source.relation().footprint().correlated()) {
        Expr own = new Expr.ColumnRef(place, source.relation().columns().size(), Type.INTEGER);
        List<Expr> on = source.leftJoinOn() == null ? null : new ArrayList<>(source.leftJoinOn());
        if (place > 0) {
          (on == null ? block.filters : on).add(Conditions.equal(id, own));
        }
        block.sources.set(place, new QueryPlan.Source(ofRelation(source.relation()), on));
      }
    }
    return id;
  }

  private static Expr partitionedBy(Expr id, Expr output) {
    return output.rewrite(
        part -> {
          if (!(part instanceof Expr.Window window)) {
            return null;
          }
          WindowSpec spec = window.spec();
          List<Expr> partition = Stream.concat(Stream.of(id), spec.partition().stream()).toList();
          return new Expr.Window(
              window.function(),
              window.args(),
              new WindowSpec(partition, spec.order(), spec.range(), spec.start(), spec.end()),
              window.type());
        });
  }

  private Relation ofRelation(Relation relation) {
    if (relation instanceof Relation.SetOperation set) {
      return new Relation.SetOperation(
          set.kind(), set.all(), set.inputs().stream().map(this::decorrelate).toList());
    } else if (relation instanceof Relation.Literal literal) {
      return ofRelation(SetOperations.asUnion(literal));
    } else if (relation instanceof Relation.FullJoin join) {
      return ofFullJoin(join);
    }
    QueryPlan query = ((Relation.Derived) relation).query();
    QueryPlan.Aggregation groups = query.aggregation();
    boolean givesSlots =
        groups != null
            && groups.having().equals(Expr.Constant.TRUE)
            && query.outputs().equals(Block.slotsOf(groups))
            && query.columns().size() == query.outputs().size()
            && !query.distinct()
            && !Block.isLimited(query);
    return groups != null && givesSlots
        ? ofGroups(query, groups)
        : new Relation.Derived(decorrelate(query));
  }

  /** The query gives the slots of its groups as they are. */
  private Relation ofGroups(QueryPlan query, QueryPlan.Aggregation groups) {
    List<BitSet> withKeys = groups.sets().stream().filter(set -> !set.isEmpty()).toList();
    int totals = groups.sets().size() - withKeys.size();
    if (totals == 0) {
      return new Relation.Derived(groupedById(query, withKeys));
    }
    QueryPlan grouped =
        groupedById(query, Stream.concat(withKeys.stream(), Stream.of(new BitSet())).toList());
    if (groups.sets().size() == 1) {
      return new Relation.Derived(forEveryId(grouped, groups));
    }
    // The groups are shared, or else such subqueries within each other would be planned 2^n times.
    QueryPlan shared = QueryPlan.allOf(new Relation.Named("", grouped, false));
    int flags = groups.keys().size() + groups.aggregates().size();
    Expr isTotal =
        Conditions.allOf(
            shared.outputs().subList(flags, flags + groups.keys().size()).stream()
                .map(flag -> Conditions.equal(flag, Typing.constant(1)))
                .toList());
    List<QueryPlan> parts = new ArrayList<>();
    parts.add(filtered(shared, Typing.condition(Operator.NOT, isTotal)));
    parts.addAll(Collections.nCopies(totals, forEveryId(filtered(shared, isTotal), groups)));
    return SetOperations.unionAll(parts);
  }

  private static QueryPlan filtered(QueryPlan query, Expr condition) {
    return QueryPlan.selecting(query.outputs(), query.sources(), condition.conjuncts());
  }

  private QueryPlan groupedById(QueryPlan query, List<BitSet> sets) {
    Block block = new Block(query);
    Expr id = joinDomain(block);
    QueryPlan.Aggregation groups = Objects.requireNonNull(block.aggregation);
    int count = groups.keys().size();
    List<BitSet> withId = sets.stream().map(set -> (BitSet) set.clone()).toList();
    withId.forEach(set -> set.set(count));
    List<Expr> keys = Stream.concat(groups.keys().stream(), Stream.of(id)).toList();
    block.aggregation =
        new QueryPlan.Aggregation(keys, withId, groups.aggregates(), Expr.Constant.TRUE);
    List<Expr> slots = Block.slotsOf(block.aggregation);
    slots.set(slots.size() - 1, slots.get(count));
    slots.remove(count);
    block.select(slots);
    return block.toPlan();
  }

  /** With no keys there is a group even of no rows, in which a count is 0 and not NULL. */
  private QueryPlan forEveryId(QueryPlan grouped, QueryPlan.Aggregation groups) {
    Relation found = new Relation.Derived(grouped);
    Block block = new Block(QueryPlan.allOf(domain));
    Expr id = block.outputs.get(0);
    List<Expr> columns = new ArrayList<>(found.columnsAs(1));
    block.join(found, List.of(Conditions.equal(id, columns.get(columns.size() - 1))));
    int keys = groups.keys().size();
    for (int i = 0; i < groups.aggregates().size(); i++) {
      columns.set(keys + i, evenOfNoRows(groups.aggregates().get(i), columns.get(keys + i)));
    }
    Collections.fill(
        columns.subList(keys + groups.aggregates().size(), columns.size()), Typing.constant(1));
    columns.set(columns.size() - 1, id);
    block.select(columns);
    return block.toPlan();
  }

  /** The left side carries the arguments, for the conditions. */
  private Relation ofFullJoin(Relation.FullJoin join) {
    int leftWidth = join.left().columns().size();
    Block carrier = new Block(QueryPlan.allOf(join.left()));
    for (int i = 1; i < domain.columns().size(); i++) {
      carrier.outputs.add(new Expr.Outer(i - 1, domain.columns().get(i).type()));
    }
    carrier.select(carrier.outputs);
    Relation left = new Relation.Derived(decorrelate(carrier.toPlan()));
    Relation right = new Relation.Derived(decorrelate(QueryPlan.allOf(join.right())));
    List<Expr> lefts = left.columnsAs(0);
    List<Expr> rights = right.columnsAs(1);
    List<Expr> on =
        new ArrayList<>(
            Expr.rewrite(
                join.on(),
                part ->
                    part instanceof Expr.Outer outer
                        ? lefts.get(leftWidth + outer.index())
                        : null));
    on.add(Conditions.equal(lefts.get(lefts.size() - 1), rights.get(rights.size() - 1)));
    Block block = new Block(QueryPlan.allOf(new Relation.FullJoin(left, right, on)));
    List<Expr> all = block.outputs;
    List<Expr> columns = new ArrayList<>(all.subList(0, leftWidth));
    columns.addAll(all.subList(lefts.size(), all.size() - 1));
    columns.add(Typing.coalesce(List.of(all.get(lefts.size() - 1), all.get(all.size() - 1))));
    block.select(columns);
    return block.toRelation();
  }
}
