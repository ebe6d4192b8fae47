package io.qcc.store.lookup;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.plan.AccessPath;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Works out the searches of one step: one for each combination of its equalities' values. */
final class Searches {
  private final QueryPlan query;
  private final LookupPlan.Step step;
  private final Evaluator evaluator;
  private final long wanted;
  final CellFilter filter;
  private final List<List<Expr>> equal;
  private final AccessPath.@Nullable Bound low;
  private final AccessPath.@Nullable Bound high;

  Searches(
      QueryPlan query,
      LookupPlan.Step step,
      ParameterValues values,
      Evaluator evaluator,
      long wanted,
      CellFilter filter) {
    this.query = query;
    this.filter = filter;
    this.step = step;
    this.evaluator = evaluator;
    this.wanted = wanted;
    this.equal = substitute(step.path().equal(), values);
    this.low = substitute(step.path().low(), values);
    this.high = substitute(step.path().high(), values);
  }

  /** Returns how many values its equalities list. */
  long valueCount() {
    long count = 0;
    for (int i = 0; i < equal.size(); i++) {
      count += equal.get(i).size();
    }
    return count;
  }

  /** Whether its equalities need no row of an earlier table. */
  boolean areKnownInAdvance() {
    for (List<Expr> choices : equal) {
      for (Expr choice : choices) {
        if (choice.contains(part -> part instanceof Expr.Slot)) {
          return false;
        }
      }
    }
    return true;
  }

  /** Passes on the searches for a joined row, until the taker returns false, as this then does. */
  boolean forEach(@Nullable Object[] row, Predicate<Search> taker) {
    Search.End from = endOf(low, false, row);
    Search.End to = endOf(high, true, row);
    // No value compares with NULL.
    return (low != null && from == null)
        || (high != null && to == null)
        || forEachWithin(row, from, to, taker);
  }

  /** Does the same without the bounds, if the equalities {@link #areKnownInAdvance}. */
  void forEachUnbounded(Consumer<Search> taker) {
    Predicate<Search> takesAll =
        search -> {
          taker.accept(search);
          return true;
        };
    forEachWithin(new Object[0], null, null, takesAll);
  }

  private boolean forEachWithin(
      @Nullable Object[] row,
      Search.@Nullable End from,
      Search.@Nullable End to,
      Predicate<Search> taker) {
    Object[] chosen = new Object[equal.size()];
    if (valueCount() != chosen.length) {
      return combine(choicesFor(row), chosen, 0, from, to, taker);
    }
    boolean hasNull = false;
    for (int i = 0; i < chosen.length; i++) {
      Object value = evaluator.evaluate(equal.get(i).get(0), row);
      if (value == null) {
        hasNull = true;
      } else if (value instanceof Double && holdsIntegers(i)) {
        return combine(choicesFor(row), chosen, 0, from, to, taker);
      } else {
        chosen[i] = value;
      }
    }
    return hasNull || taker.test(searchOf(chosen, from, to));
  }

  private Search searchOf(Object[] chosen, Search.@Nullable End from, Search.@Nullable End to) {
    AccessPath path = step.path();
    return new Search(
        path.order(), chosen, from, to, path.descending(), step.columns(), wanted, filter);
  }

  private List<Set<Object>> choicesFor(@Nullable Object[] row) {
    List<Set<Object>> all = new ArrayList<>(equal.size());
    for (int place = 0; place < equal.size(); place++) {
      // A value that is listed twice must not give its rows twice.
      Set<Object> distinct = new TreeSet<>(Values::compare);
      for (Object value : evaluator.evaluateAll(equal.get(place), row)) {
        if (value instanceof Double rounded && holdsIntegers(place)) {
          RoundedIntegers.forEachEqualTo(rounded, distinct::add);
        } else if (value != null) {
          distinct.add(value);
        }
      }
      all.add(distinct);
    }
    return all;
  }

  private boolean holdsIntegers(int place) {
    Relation table = query.sources().get(step.source()).relation();
    return table.columns().get(step.path().order()[place]).type().equals(Type.INTEGER);
  }

  private boolean combine(
      List<Set<Object>> choices,
      Object[] chosen,
      int place,
      Search.@Nullable End from,
      Search.@Nullable End to,
      Predicate<Search> taker) {
    if (place == chosen.length) {
      return taker.test(searchOf(chosen.clone(), from, to));
    }
    for (Object value : choices.get(place)) {
      chosen[place] = value;
      if (!combine(choices, chosen, place + 1, from, to, taker)) {
        return false;
      }
    }
    return true;
  }

  private Search.@Nullable End endOf(
      AccessPath.@Nullable Bound bound, boolean isHigh, @Nullable Object[] row) {
    Object value = bound == null ? null : evaluator.evaluate(bound.value(), row);
    if (bound == null || value == null) {
      return null;
    }
    return value instanceof Double rounded && holdsIntegers(equal.size())
        ? RoundedIntegers.endFor(rounded, bound.inclusive(), isHigh)
        : new Search.End(value, bound.inclusive());
  }

  @SuppressWarnings("ReferenceEquality")
  private static List<List<Expr>> substitute(List<List<Expr>> lists, ParameterValues values) {
    List<List<Expr>> result = lists;
    for (int i = 0; i < lists.size(); i++) {
      List<Expr> filled = values.substituteIfNeeded(lists.get(i));
      if (filled != lists.get(i)) {
        result = result == lists ? new ArrayList<>(lists) : result;
        result.set(i, filled);
      }
    }
    return result;
  }

  private static AccessPath.@Nullable Bound substitute(
      AccessPath.@Nullable Bound bound, ParameterValues values) {
    return bound == null
        ? null
        : new AccessPath.Bound(values.substitute(bound.value()), bound.inclusive());
  }
}
