package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Positions;
import io.qcc.store.expr.ValueNeededException;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds GROUP BY into its keys and grouping sets, and a query's outputs over the groups' rows. */
final class GroupingBinder {
  private static final int MAX_SETS = 1024;

  private final Scope scope;
  private final Function<Expression, Expr> keyBinder;
  private final BindContext context;
  private final List<Expr> keys = new ArrayList<>();
  private final Map<Expr, Integer> keyIndexes = new HashMap<>();

  /** Each set has a bit for each key that it keeps. With no GROUP BY, there is one empty set. */
  private List<BitSet> sets = List.of(new BitSet());

  GroupingBinder(Scope scope, Function<Expression, Expr> keyBinder, BindContext context) {
    this.scope = scope;
    this.keyBinder = keyBinder;
    this.context = context;
  }

  void addAll(List<Select.GroupingElement> elements) {
    for (Select.GroupingElement element : elements) {
      List<BitSet> lists = element.lists().stream().map(this::keysOf).toList();
      sets =
          cross(
              sets,
              switch (element.kind()) {
                case GROUPING_SETS -> lists;
                case ROLLUP -> prefixes(lists);
                case CUBE -> subsets(lists);
              });
    }
  }

  boolean isKey(Expr expr) {
    return keyIndexes.containsKey(expr);
  }

  boolean isInSomeKey(Expr expr) {
    return keys.stream().anyMatch(key -> key.contains(expr::equals));
  }

  /** Whether an expression names no column outside its keys and aggregates. */
  boolean covers(Expr expr) {
    return isKey(expr)
        || expr instanceof Expr.Aggregate
        || (!(expr instanceof Expr.ColumnRef) && expr.children().stream().allMatch(this::covers));
  }

  /** Replaces each output by its expression over the groups' rows, and returns the aggregation. */
  QueryPlan.Aggregation finish(List<Expr> outputs, @Nullable Expr having) {
    // With its value, a parameter may make an output equal to a key, which some sets leave NULL.
    if (sets.size() > 1
        && Stream.concat(outputs.stream(), Stream.ofNullable(having)).anyMatch(Expr::isOpen)) {
      throw new ValueNeededException();
    }
    List<Expr.Aggregate> aggregates =
        Stream.concat(outputs.stream(), Stream.ofNullable(having))
            .flatMap(Expr::parts)
            .filter(Expr.Aggregate.class::isInstance)
            .map(Expr.Aggregate.class::cast)
            .distinct()
            .toList();
    List<Expr> row = new ArrayList<>(keys);
    row.addAll(aggregates);
    keys.forEach(key -> row.add(new Expr.Grouping(key)));
    Positions slots = new Positions(row);
    // A constant that is itself a key is NULL in the sets that leave it out, so it needs its slot.
    outputs.replaceAll(
        output ->
            isKey(output)
                ? new Expr.Slot(slots.indexOf(output), output.type())
                : over(slots, output));
    return new QueryPlan.Aggregation(
        keys, sets, aggregates, having == null ? Expr.Constant.TRUE : over(slots, having));
  }

  private Expr over(Positions slots, Expr expr) {
    Expr rewritten = expr.rewrite(slots::slotOf);
    List<Expr.ColumnRef> ungrouped = rewritten.columns();
    if (!ungrouped.isEmpty() || rewritten.needsGroups()) {
      String what =
          ungrouped.isEmpty()
              ? "GROUPING's argument"
              : "The column " + scope.nameOf(ungrouped.get(0));
      throw Refusal.GROUPING_ERROR.of(what + " must be in GROUP BY, or inside an aggregate");
    }
    return rewritten;
  }

  private BitSet keysOf(List<Expression> list) {
    BitSet set = new BitSet();
    for (Expression node : list) {
      Expr key = keyBinder.apply(node);
      Placement.requireNoWindow(key, node, context);
      if (key.needsGroups()) {
        throw Refusal.GROUPING_ERROR.of(
            "An aggregate cannot stand in GROUP BY" + context.placeOf(node));
      } else if (key.isOpen()) {
        throw new ValueNeededException(); // Which outputs equal the key depends on the values.
      }
      int index = keyIndexes.computeIfAbsent(key, absent -> keys.size());
      if (index == keys.size()) {
        keys.add(key);
      }
      set.set(index);
    }
    return set;
  }

  /** Returns the sets of ROLLUP, from the longest prefix down to the empty one. */
  private static List<BitSet> prefixes(List<BitSet> lists) {
    requireSetCount(lists.size() + 1L);
    Deque<BitSet> prefixes = new ArrayDeque<>(List.of(new BitSet()));
    for (BitSet list : lists) {
      prefixes.push(union(prefixes.element(), list));
    }
    return List.copyOf(prefixes);
  }

  /** Returns the sets of CUBE, starting with the one that keeps all. */
  private static List<BitSet> subsets(List<BitSet> lists) {
    List<BitSet> subsets = List.of(new BitSet());
    for (BitSet list : lists) {
      subsets = cross(subsets, List.of(list, new BitSet()));
    }
    return subsets;
  }

  private static List<BitSet> cross(List<BitSet> some, List<BitSet> others) {
    requireSetCount((long) some.size() * others.size());
    return some.stream().flatMap(one -> others.stream().map(other -> union(one, other))).toList();
  }

  private static BitSet union(BitSet one, BitSet other) {
    BitSet union = (BitSet) one.clone();
    union.or(other);
    return union;
  }

  private static void requireSetCount(long count) {
    if (count > MAX_SETS) {
      throw Refusal.TOO_COMPLEX.of("A query may have at most " + MAX_SETS + " grouping sets");
    }
  }
}
