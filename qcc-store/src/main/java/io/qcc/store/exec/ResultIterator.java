package io.qcc.store.exec;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.tree.Tree;
import io.qcc.store.vector.TempTable;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * A tree's rows as values. The reader computes the outputs as it takes each row, since a batch of
 * computed strings could fill the heap, and since a row that fails must not take earlier ones with
 * it.
 */
final class ResultIterator implements Iterator<@Nullable Object[]> {
  private final ReadAhead chunks;
  private final Evaluator evaluator;

  /** They are over the slots of a chunk's row, and null if they are those slots. */
  private final @Nullable List<Expr> outputs;

  private @Nullable TempTable chunk;
  private int taken;

  ResultIterator(Tree tree, Execution execution) {
    List<Expr> wanted = execution.resolve(tree.outputs());
    Map<Expr, Integer> slots = new LinkedHashMap<>();
    List<Expr> overSlots =
        Expr.rewrite(
            wanted,
            part ->
                part instanceof Expr.ColumnRef
                    ? new Expr.Slot(
                        slots.computeIfAbsent(part, absent -> slots.size()), part.type())
                    : null);
    List<Expr> fetched = List.copyOf(slots.keySet());
    this.outputs = fetched.equals(wanted) ? null : overSlots;
    this.evaluator = new Evaluator(execution.budget);
    this.chunks =
        new ReadAhead(
            execution.open(tree.root(), Demand.NOTHING.plus(fetched)), fetched, execution.budget);
  }

  @Override
  public boolean hasNext() {
    if (chunk == null || taken == chunk.size) {
      chunk = chunks.next();
      taken = 0;
    }
    return chunk != null;
  }

  @Override
  public @Nullable Object[] next() {
    TempTable from = hasNext() ? chunk : null;
    if (from == null) {
      throw new NoSuchElementException();
    }
    from.memory.budget.tick();
    @Nullable Object[] row = from.row(taken++);
    return outputs == null ? row : evaluator.evaluateAll(outputs, row);
  }
}
