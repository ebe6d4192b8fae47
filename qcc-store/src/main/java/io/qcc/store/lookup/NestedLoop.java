package io.qcc.store.lookup;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One step of a plan as it runs. For the joined row so far, it puts in each of its table's matching
 * rows, and runs the loops inside it. Each method returns false once no more rows are wanted.
 */
final class NestedLoop implements BooleanSupplier {
  private final LookupPlan.Step step;
  private final Searches searches;
  private final TableReader reader;
  private final LookupExecution execution;
  private final BooleanSupplier inner;

  private final @Nullable Object[] row;
  private final Evaluator evaluator;
  private final List<Expr> on;
  private final List<Expr> filters;
  private final List<Expr> hashKeys;
  private final List<Expr> hashProbes;

  private @Nullable Map<List<Object>, List<@Nullable Object[]>> hashTable;
  private boolean matched;
  private final boolean hashes;

  /** Null unless the hash table serves the later runs of its block too. */
  private final @Nullable BlockState keeper;

  NestedLoop(
      LookupPlan.Step step,
      Searches searches,
      TableReader reader,
      LookupExecution execution,
      BooleanSupplier inner) {
    this.step = step;
    this.searches = searches;
    this.reader = reader;
    this.execution = execution;
    this.inner = inner;
    this.row = execution.joinedRow;
    this.evaluator = execution.evaluator;
    ParameterValues values = execution.values;
    this.on = values.substituteIfNeeded(step.on());
    this.filters = values.substituteIfNeeded(step.filters());
    this.hashKeys = values.substituteIfNeeded(step.hashKeys());
    this.hashProbes = values.substituteIfNeeded(step.hashProbes());
    BlockState block = execution.block;
    this.keeper = block != null && !hashKeys.isEmpty() && block.sharesRowsOf(step) ? block : null;
    this.hashTable = keeper == null ? null : keeper.hashTables.get(step.source());
    this.hashes = !hashKeys.isEmpty() && !(block != null && block.readsOnce(step));
    searches.filter.add(step, on, values);
    if (!step.left()) {
      searches.filter.add(step, filters, values);
    }
  }

  @Override
  public boolean getAsBoolean() {
    matched = false;
    boolean more =
        !hashes
            ? searches.forEach(row, search -> visitAll(find(search)))
            : visitAll(hashTable().getOrDefault(keyOf(hashProbes), List.of()).iterator());
    if (more && step.left() && !matched) {
      for (int column : step.columns()) {
        row[step.offset() + column] = null;
      }
      return !execution.allHold(filters) || inner.getAsBoolean();
    }
    return more;
  }

  private Iterator<@Nullable Object[]> find(Search search) {
    execution.countVisit();
    searches.filter.takeDropped();
    return reader.find(search);
  }

  private boolean visitAll(Iterator<@Nullable Object[]> rows) {
    while (rows.hasNext()) {
      putIn(rows.next());
      if (execution.allHold(on)) {
        matched = true;
        if (execution.allHold(filters) && !inner.getAsBoolean()) {
          return false;
        }
      }
    }
    // Rows are read ahead by their ids, so only a search that has ended drops as many everywhere.
    execution.budget.countVisits(searches.filter.takeDropped() / LookupExecution.DROPS_PER_VISIT);
    return true;
  }

  private void putIn(@Nullable Object[] own) {
    execution.countVisit();
    System.arraycopy(own, 0, row, step.offset(), own.length);
  }

  private Map<List<Object>, List<@Nullable Object[]>> hashTable() {
    if (hashTable == null) {
      Map<List<Object>, List<@Nullable Object[]>> built = new HashMap<>();
      searches.forEach(
          row,
          search -> {
            find(search).forEachRemaining(own -> addTo(built, own));
            return true;
          });
      hashTable = built;
      if (keeper != null) {
        keeper.hashTables.put(step.source(), built);
      }
    }
    return hashTable;
  }

  private void addTo(Map<List<Object>, List<@Nullable Object[]>> table, @Nullable Object[] own) {
    putIn(own);
    List<Object> key = keyOf(hashKeys);
    if (!key.isEmpty()) {
      long bytes = 128 + Values.bytesOf(own);
      if (keeper == null) {
        execution.budget.charge(bytes);
      } else {
        execution.effort.keep(bytes);
      }
      table.computeIfAbsent(key, absent -> new ArrayList<>(1)).add(own);
    }
  }

  /** Returns an empty list if a part is NULL, which equals nothing. */
  private List<Object> keyOf(List<Expr> parts) {
    Object[] key = new Object[parts.size()];
    for (int i = 0; i < key.length; i++) {
      Object part = Values.key(evaluator.evaluate(parts.get(i), row));
      if (part == null) {
        return List.of();
      }
      key[i] = part;
    }
    return Arrays.asList(key);
  }
}
