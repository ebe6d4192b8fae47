package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.tree.Node;
import io.qcc.store.vector.RowSorter;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** ORDER BY. */
final class Sorting {
  /** With more rows wanted than this, keeping only the best would save little. */
  private static final int MAX_TOP = 1 << 18;

  /** Some rows, and their numbers in order, which are charged with them. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Sorted(TempTable rows, int[] order) {}

  private Sorting() {}

  static Pipeline open(Node.Sort node, Demand demand, Execution execution) {
    List<Expr.ColumnRef> names = demand.columnList();
    Sorted sorted =
        execution.consuming(() -> sort(node, names, execution), made -> List.of(made.rows));
    return TempScan.of(sorted.rows, sorted.order, names);
  }

  private static Sorted sort(Node.Sort node, List<Expr.ColumnRef> names, Execution execution) {
    List<Expr> keys = execution.resolve(node.keys().stream().map(Expr.SortKey::expr).toList());
    List<Expr> kept = Stream.concat(names.stream(), keys.stream()).distinct().toList();
    int[] keyColumns = keys.stream().mapToInt(kept::indexOf).toArray();
    Pipeline input =
        node.input() instanceof Node.Scan scan
            ? execution.open(scan, Demand.NOTHING.plus(kept), TopBound.of(node, scan, execution))
            : execution.open(node.input(), Demand.NOTHING.plus(kept));
    if (node.wanted() <= MAX_TOP) {
      return TopRows.of(input, kept, names, keyColumns, node, execution.budget);
    }
    TempTable rows = Collector.collect(input, kept, execution.budget);
    Vector[] vectors =
        IntStream.of(keyColumns).mapToObj(i -> rows.columns[i]).toArray(Vector[]::new);
    return new Sorted(
        rows,
        new RowSorter(vectors, node.keys(), execution.budget)
            .on(MorselScheduler.workers(execution.budget))
            .sort(rows.size, rows.memory));
  }
}
