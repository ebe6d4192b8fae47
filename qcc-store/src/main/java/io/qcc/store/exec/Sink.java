package io.qcc.store.exec;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Supplier;

/** Takes one thread's share of a pipeline's rows. */
interface Sink {
  /** A position has its morsel above this bit, and below it the row's number in the morsel. */
  int MORSEL_SHIFT = 40;

  /**
   * Takes the rows in its batch. The position is that of the first, and rises from call to call.
   */
  void accept(long position);

  /** Gives all rows of a pipeline to sinks, of which each thread has one, and returns those. */
  static <S extends Sink> List<S> drain(
      Pipeline pipeline, QueryBudget budget, Function<Batch, S> sinks) {
    record Worker<S>(Cursor cursor, S sink) {}
    List<Worker<S>> all = new ArrayList<>();
    for (int start = 0; start < pipeline.morsels(); start = pipeline.phaseEnd(start)) {
      int first = start;
      Queue<Worker<S>> idle = new ConcurrentLinkedQueue<>(all);
      Supplier<Worker<S>> fresh =
          () -> {
            Cursor cursor = pipeline.cursors().get();
            return new Worker<>(cursor, sinks.apply(cursor.batch));
          };
      all =
          new ArrayList<>(
              MorselScheduler.share(
                  budget,
                  pipeline.phaseEnd(first) - first,
                  () -> Objects.requireNonNullElseGet(idle.poll(), fresh),
                  (worker, number) -> drain(worker.cursor, first + number, worker.sink)));
      all.addAll(idle);
    }
    return all.stream().map(Worker::sink).toList();
  }

  private static void drain(Cursor cursor, int morsel, Sink sink) {
    cursor.seek(morsel);
    long position = (long) morsel << MORSEL_SHIFT;
    while (cursor.next()) {
      int rows = cursor.batch.size();
      sink.accept(position);
      position += rows;
    }
  }
}
