package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.tree.Node;
import io.qcc.store.vector.KeyHash;
import io.qcc.store.vector.KeyNumberer;
import io.qcc.store.vector.KeyTable;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Keeps the rows that a correlated subquery is asked for, and makes the domain of its arguments.
 */
final class Correlation {
  private Correlation() {}

  static Pipeline open(Node.Correlate node, Demand demand, Execution execution) {
    Demand ofInput = demand.of(node.input());
    List<Expr.ColumnRef> names = new ArrayList<>(ofInput.columns());
    List<Expr> kept = new ArrayList<>(names);
    node.arguments().forEach(argument -> kept.add(Intrinsics.normal(argument)));
    TempTable input = execution.collect(node.input(), kept, ofInput.filters());

    Reservation memory = new Reservation(execution.budget);
    KeyTable domain = new KeyTable(Collector.typesOf(node.arguments()), 0, memory);
    KeyNumberer numberer = new KeyNumberer(domain, new KeyHash(node.source()), memory);
    Vector numbers = new Vector(Type.INTEGER);
    numbers.cells = memory.longs(input.size);
    number(input.columns(names.size(), kept.size()), numberer, numbers.cells, execution.budget);

    Vector ids = new Vector(Type.INTEGER);
    ids.cells = memory.longs(domain.size());
    Arrays.setAll(ids.cells, id -> id);
    Vector[] columns =
        Stream.concat(Stream.of(ids), Stream.of(domain.keys())).toArray(Vector[]::new);
    execution.domains.put(node.source(), new TempTable(columns, domain.size(), memory));

    Vector[] given = input.columns(0, names.size() + 1);
    given[names.size()] = numbers;
    names.add(new Expr.ColumnRef(node.source(), 0, Type.INTEGER));
    return TempScan.of(new TempTable(given, input.size, input.memory), null, names);
  }

  private static void number(
      Vector[] arguments, KeyNumberer numberer, long[] out, QueryBudget budget) {
    Vector[] part = Stream.of(arguments).map(all -> new Vector(all.type)).toArray(Vector[]::new);
    int[] numbers = new int[Math.min(out.length, Batch.CAPACITY)];
    for (int from = 0; from < out.length; from += Batch.CAPACITY) {
      budget.check();
      int count = Math.min(Batch.CAPACITY, out.length - from);
      for (int i = 0; i < part.length; i++) {
        part[i].slice(arguments[i], from, count);
      }
      numberer.number(part, count, numbers);
      for (int i = 0; i < count; i++) {
        out[from + i] = numbers[i];
      }
    }
  }
}
