package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.kernel.Batch;
import io.qcc.store.tree.Node;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import io.qcc.store.window.WindowEvaluator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Adds the columns of window functions. The rows come out in the window's order, but the input's
 * columns stay where they are, so a filter on a rank reads them only for the rows that it keeps.
 */
final class Windowing {
  private Windowing() {}

  static Pipeline open(Node.Window node, Demand demand, Execution execution) {
    List<Expr.ColumnRef> own =
        demand.columns().stream().filter(name -> name.source() == node.source()).toList();
    Demand below = demand.of(node.input());
    if (own.isEmpty()) {
      return execution.open(node.input(), below);
    }
    List<Expr.Window> functions =
        own.stream()
            .map(name -> node.functions().get(name.column()))
            .map(
                function ->
                    (Expr.Window) function.withChildren(execution.resolve(function.children())))
            .toList();
    List<Expr.ColumnRef> passed = below.columnList();
    List<Expr> kept =
        Stream.concat(passed.stream(), WindowEvaluator.inputsOf(functions)).distinct().toList();
    // A filter on a key of the partitions drops whole ones, and so changes no other row's result.
    List<Expr> partition = functions.get(0).spec().partition();
    List<Demand.KeyFilter> filters =
        below.filters().stream().filter(filter -> partition.contains(filter.column())).toList();
    TempTable input = execution.collect(node.input(), kept, filters);
    WindowEvaluator evaluator =
        new WindowEvaluator(
            functions,
            input.size,
            expr -> input.columns[kept.indexOf(expr)],
            MorselScheduler.workers(execution.budget),
            input.memory);
    int[] order = evaluator.order();
    return TempScan.of(new TempTable(evaluator.evaluate(), input.size, input.memory), null, own)
        .then(
            cursor -> {
              for (int i = 0; i < passed.size(); i++) {
                cursor.batch.bind(passed.get(i), 0, byPlaces(input.columns[i], order));
              }
              return cursor;
            });
  }

  private static Batch.Reader byPlaces(Vector column, int[] order) {
    return (places, count, out) -> {
      long[] cells = out.room(count);
      for (int i = 0; i < count; i++) {
        cells[i] = column.cells[order[places[i]]];
      }
      out.dictionary = column.dictionary;
      out.scale = column.scale;
    };
  }
}
