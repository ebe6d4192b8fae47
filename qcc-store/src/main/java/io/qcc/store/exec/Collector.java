package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.kernel.Kernels;
import io.qcc.store.schema.Type;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.TempTableBuilder;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Keeps the values of some expressions for one thread's rows, with where those came from. */
final class Collector implements Sink {
  private final Batch batch;
  private final Kernels values;
  private final TempTableBuilder rows;
  private final List<Run> runs = new ArrayList<>();

  /** The rows of one batch, where its collector has them. */
  @SuppressWarnings("ArrayRecordComponent") // Runs are never compared.
  private record Run(long position, Vector[] columns, int start, int count) {}

  private Collector(Batch batch, List<Expr> exprs) {
    this.batch = batch;
    this.values = new Kernels(batch, exprs);
    this.rows = new TempTableBuilder(typesOf(exprs), 0, new Reservation(batch.budget));
  }

  /** Returns the values for all rows of a pipeline, in order. */
  static TempTable collect(Pipeline pipeline, List<Expr> exprs, QueryBudget budget) {
    List<Collector> parts =
        new ArrayList<>(Sink.drain(pipeline, budget, batch -> new Collector(batch, exprs)));
    parts.removeIf(part -> part.runs.isEmpty());
    if (parts.size() == 1) {
      return parts.get(0).rows.build();
    }
    List<Run> runs =
        parts.stream()
            .flatMap(part -> part.runs.stream())
            .sorted(Comparator.comparingLong(Run::position))
            .toList();
    int size = parts.stream().mapToInt(part -> part.rows.size()).reduce(0, Math::addExact);
    TempTableBuilder all = new TempTableBuilder(typesOf(exprs), size + 1, new Reservation(budget));
    for (Run run : runs) {
      budget.check();
      all.append(run.columns, run.start, run.count);
    }
    parts.forEach(part -> part.rows.memory.release());
    return all.build();
  }

  static List<Type> typesOf(List<? extends Expr> exprs) {
    return exprs.stream().map(Expr::type).toList();
  }

  @Override
  public void accept(long position) {
    runs.add(new Run(position, rows.columns, rows.size(), batch.size()));
    rows.append(values.evaluate(), 0, batch.size());
  }
}
