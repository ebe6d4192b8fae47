package io.qcc.store.exec;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.tree.Node;
import io.qcc.store.vector.TempTable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The operators whose rows are made one at a time. */
final class RowSources {
  private RowSources() {}

  static TempTable of(Node.Literal node, Execution execution) {
    Evaluator evaluator = new Evaluator(execution.budget);
    List<@Nullable Object[]> rows = new ArrayList<>();
    for (List<Expr> row : node.values()) {
      rows.add(evaluator.evaluateAll(execution.resolve(row), new Object[0]));
    }
    return TempTable.of(Collector.typesOf(node.values().get(0)), rows, execution.budget);
  }

  static TempTable of(Node.Given node, Execution execution) {
    return TempTable.of(node.types(), node.values(), execution.budget);
  }
}
