package io.qcc.store.exec;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.tree.Node;
import io.qcc.store.value.Values;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.TempTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

  static TempTable of(Node.Lookup node, Execution execution) {
    QueryBudget budget = execution.budget;
    Reservation boxes = new Reservation(budget);
    Map<Integer, List<@Nullable Object[]>> given = new HashMap<>();
    node.given()
        .forEach(
            (place, input) -> {
              Relation relation = node.block().sources().get(place).relation();
              TempTable table =
                  execution.collect(input, relation.columnsAs(input.source()), List.of());
              given.put(place, rowsOf(table, boxes));
            });
    QueryPlan block = node.block().map(execution::resolve);
    long before = budget.usedBytes();
    List<@Nullable Object[]> rows = node.finder().rowsOf(block, given);
    long ofLoops = budget.usedBytes() - before;
    TempTable table =
        TempTable.of(block.columns().stream().map(Schema.Field::type).toList(), rows, budget);
    budget.charge(-ofLoops);
    boxes.release();
    return table;
  }

  private static List<@Nullable Object[]> rowsOf(TempTable table, Reservation boxes) {
    List<@Nullable Object[]> rows = new ArrayList<>(table.size);
    for (int i = 0; i < table.size; i++) {
      boxes.budget.tick();
      rows.add(table.row(i));
      boxes.add(Values.bytesOf(rows.get(i)));
    }
    table.memory.release();
    return rows;
  }
}
