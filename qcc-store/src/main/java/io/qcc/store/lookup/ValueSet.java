package io.qcc.store.lookup;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The rows of the subquery of an IN, in which values are found by their hashes. */
final class ValueSet {
  private final Set<List<@Nullable Object>> rows = new HashSet<>();

  /** The rows by the columns in which they are NULL. */
  private final Map<BitSet, List<List<@Nullable Object>>> byNulls = new HashMap<>();

  /** For some of those, and the columns in which a value was NULL, what is left to compare. */
  private final Map<List<BitSet>, Set<List<@Nullable Object>>> projections = new HashMap<>();

  private final QueryBudget budget;

  /** Is told of the memory that it takes. */
  private final LongConsumer memory;

  ValueSet(List<@Nullable Object[]> all, QueryBudget budget, LongConsumer memory) {
    this.budget = budget;
    this.memory = memory;
    for (@Nullable Object[] row : all) {
      List<@Nullable Object> key = keyOf(row);
      budget.tick();
      if (rows.add(key)) {
        memory.accept(64 + Values.bytesOf(row));
        byNulls.computeIfAbsent(nullsOf(key), absent -> new ArrayList<>()).add(key);
      }
    }
  }

  /** With no equal row, one that could be equal but for NULLs makes the answer NULL. */
  @Nullable Boolean contains(@Nullable Object[] values) {
    List<@Nullable Object> key = keyOf(values);
    BitSet own = nullsOf(key);
    if (own.isEmpty() && rows.contains(key)) {
      return true;
    }
    for (Map.Entry<BitSet, List<List<@Nullable Object>>> group : byNulls.entrySet()) {
      BitSet unknown = (BitSet) own.clone();
      unknown.or(group.getKey());
      budget.tick();
      if (unknown.cardinality() == key.size()
          || (!unknown.isEmpty()
              && projections
                  .computeIfAbsent(
                      List.of(group.getKey(), unknown),
                      absent -> project(group.getValue(), unknown))
                  .contains(without(key, unknown)))) {
        return null;
      }
    }
    return false;
  }

  private Set<List<@Nullable Object>> project(List<List<@Nullable Object>> some, BitSet unknown) {
    Set<List<@Nullable Object>> projected = new HashSet<>();
    for (List<@Nullable Object> row : some) {
      budget.tick();
      memory.accept(projected.add(without(row, unknown)) ? 96 + 8L * row.size() : 0);
    }
    return projected;
  }

  private static List<@Nullable Object> without(List<@Nullable Object> row, BitSet columns) {
    List<@Nullable Object> rest = new ArrayList<>(row);
    columns.stream().forEach(column -> rest.set(column, null));
    return rest;
  }

  private static List<@Nullable Object> keyOf(@Nullable Object[] row) {
    List<@Nullable Object> key = new ArrayList<>(row.length);
    for (Object value : row) {
      key.add(Values.key(value));
    }
    return key;
  }

  private static BitSet nullsOf(List<@Nullable Object> row) {
    BitSet nulls = new BitSet();
    for (int i = 0; i < row.size(); i++) {
      nulls.set(i, row.get(i) == null);
    }
    return nulls;
  }
}
