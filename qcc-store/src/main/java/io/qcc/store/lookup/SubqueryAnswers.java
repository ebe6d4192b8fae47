package io.qcc.store.lookup;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.value.Values;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Answers the subqueries of one execution, and remembers each answer by its arguments. Confined to
 * one thread.
 */
final class SubqueryAnswers implements Evaluator.Subqueries {
  /** A subquery that has remembered more than this forgets all before it takes new arguments. */
  private static final long MAX_BYTES = 4 << 20;

  private static final long BYTES_PER_ANSWER = 128;

  private final NestedExecution execution;
  private final IdentityHashMap<Expr.Subquery.Query, Memory> memories = new IdentityHashMap<>(4);

  /** Those of the innermost subquery that is running. */
  private @Nullable Object[] arguments = {};

  /** The answers of one subquery, by its kind and its arguments. */
  private final class Memory {
    final Map<List<@Nullable Object>, List<@Nullable Object[]>> rows = new HashMap<>(4);
    final Map<List<@Nullable Object>, ValueSet> sets = new HashMap<>(0);
    long bytes;

    void keep(long more) {
      bytes += more;
      execution.effort.keep(more);
    }
  }

  SubqueryAnswers(NestedExecution execution) {
    this.execution = execution;
  }

  @Override
  public @Nullable Object valueOf(Expr.Outer argument) {
    return arguments[argument.index()];
  }

  @Override
  public @Nullable Object valueOf(Expr.Subquery subquery, @Nullable Object[] row) {
    @Nullable Object[] given = execution.evaluator.evaluateAll(subquery.arguments(), row);
    @Nullable Object[] keyed = Arrays.copyOf(given, given.length + 1);
    keyed[given.length] = subquery.kind();
    List<@Nullable Object> key = Arrays.asList(keyed);
    Memory memory = memories.computeIfAbsent(subquery.query(), absent -> new Memory());
    if (subquery.kind() == Expr.Subquery.Kind.IN) {
      ValueSet set = memory.sets.get(key);
      if (set == null) {
        set =
            new ValueSet(
                run(subquery, given, Long.MAX_VALUE, memory),
                execution.effort.budget,
                memory::keep);
        memory.sets.put(key, set);
      }
      return set.contains(execution.evaluator.evaluateAll(subquery.operands(), row));
    }
    boolean exists = subquery.kind() == Expr.Subquery.Kind.EXISTS;
    List<@Nullable Object[]> rows = memory.rows.get(key);
    if (rows == null) {
      // A second row is all that a scalar subquery needs to fail.
      rows = List.copyOf(run(subquery, given, exists ? 1 : 2, memory));
      rows.forEach(each -> memory.keep(Values.bytesOf(each)));
      memory.rows.put(key, rows);
    }
    if (exists) {
      return !rows.isEmpty();
    }
    Intrinsics.requireAtMostOne(rows.size());
    return rows.isEmpty() ? null : rows.get(0)[subquery.column()];
  }

  private List<@Nullable Object[]> run(
      Expr.Subquery subquery, @Nullable Object[] given, long most, Memory memory) {
    // The sets of an IN are dear to build again, so they stay while there is room for as many.
    if (memory.bytes > MAX_BYTES
        && (memory.sets.isEmpty() || !execution.effort.budget.hasRoomFor(memory.bytes))) {
      memory.rows.clear();
      memory.sets.clear();
      memory.keep(-memory.bytes);
    }
    memory.keep(BYTES_PER_ANSWER + Values.bytesOf(given));
    @Nullable Object[] outer = arguments;
    long mark = execution.effort.mark();
    arguments = given;
    try {
      return execution.nested((QueryPlan) subquery.query(), most);
    } finally {
      arguments = outer;
      execution.effort.releaseTo(mark);
    }
  }
}
