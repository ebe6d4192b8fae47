package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.page.Pager;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.tree.Node;
import io.qcc.store.vector.KeyHash;
import io.qcc.store.vector.KeyNumberer;
import io.qcc.store.vector.KeyTable;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.TempTable;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The operators that decide on each row by those before it: LIMIT, and a DISTINCT that streams.
 * Such a one is a single morsel, though the threads still share the work beneath it.
 */
abstract class InOrder extends Cursor {
  final int[] rows;
  private final ReadAhead input;
  private @Nullable TempTable chunk;

  /** The chunks have the named columns, and then some further values. */
  private InOrder(
      Pipeline input, List<Expr.ColumnRef> names, List<Expr> further, QueryBudget budget) {
    super(new Batch(budget));
    this.rows = batch.lane(batch.addLane());
    this.input =
        new ReadAhead(input, Stream.concat(names.stream(), further.stream()).toList(), budget);
    for (int i = 0; i < names.size(); i++) {
      int index = i;
      batch.bind(
          names.get(i),
          0,
          (wanted, count, out) ->
              out.gather(Objects.requireNonNull(chunk).columns[index], wanted, count));
    }
  }

  static Pipeline limit(Node.Limit node, Demand demand, Execution execution) {
    if (node.limit() == 0) {
      return TempScan.ofSource(List.of(), demand, execution.budget);
    }
    Pipeline input = execution.open(node.input(), demand.withFilters(List.of()));
    return new Pipeline(1, () -> new Limit(node, input, demand.columnList(), execution.budget));
  }

  static Pipeline distinct(Node.Distinct node, Demand demand, Execution execution) {
    List<Expr> keys = execution.resolve(node.keys()).stream().map(Intrinsics::normal).toList();
    Pipeline input = execution.open(node.input(), demand.withFilters(List.of()).plus(keys));
    return new Pipeline(1, () -> new Distinct(input, demand.columnList(), keys, execution.budget));
  }

  /** Lists in the lane the rows of a chunk that it gives, and returns how many. */
  abstract int select(TempTable from);

  boolean wantsMore() {
    return true;
  }

  @Override
  final void seek(int morsel) {
    assert morsel == 0;
  }

  @Override
  final boolean next() {
    while (wantsMore()) {
      batch.budget.check();
      TempTable next = input.next();
      if (next == null) {
        return false;
      }
      chunk = next;
      batch.start(select(next));
      if (batch.size() > 0) {
        return true;
      }
    }
    return false;
  }

  private static final class Limit extends InOrder {
    private long toSkip;
    private long toGive;

    Limit(Node.Limit node, Pipeline input, List<Expr.ColumnRef> names, QueryBudget budget) {
      super(input, names, List.of(), budget);
      this.toSkip = node.offset();
      this.toGive = node.limit();
    }

    @Override
    boolean wantsMore() {
      return toGive > 0;
    }

    @Override
    int select(TempTable from) {
      int skipped = (int) Math.min(toSkip, from.size);
      int count = (int) Math.min(toGive, from.size - skipped);
      toSkip -= skipped;
      toGive -= count;
      System.arraycopy(Pager.ALL_OFFSETS, skipped, rows, 0, count);
      return count;
    }
  }

  private static final class Distinct extends InOrder {
    private final int firstKey;
    private final KeyTable seen;
    private final KeyNumberer numberer;

    Distinct(Pipeline input, List<Expr.ColumnRef> names, List<Expr> keys, QueryBudget budget) {
      super(input, names, keys, budget);
      Reservation memory = new Reservation(budget);
      this.firstKey = names.size();
      this.seen = new KeyTable(Collector.typesOf(keys), 0, memory);
      this.numberer = new KeyNumberer(seen, new KeyHash(-2), memory);
    }

    /** Keys are numbered as they first come, so a new one has the next number. */
    @Override
    int select(TempTable from) {
      int known = seen.size();
      numberer.number(from.columns(firstKey, from.columns.length), from.size, rows);
      int count = 0;
      for (int row = 0; row < from.size; row++) {
        if (rows[row] == known + count) {
          rows[count++] = row;
        }
      }
      return count;
    }
  }
}
