package io.qcc.bench.jmh;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Many tasks on one key, all submitted behind one writer. The time should be linear in them. */
@State(Scope.Benchmark)
public class BacklogBenchmark {
  @Param("1000000")
  public int tasks;

  @Param({"true", "false"})
  public boolean write;

  @Benchmark
  public void drain() {
    LongAdder runs = new LongAdder();
    CompletableFuture<Boolean> submitted = new CompletableFuture<>();
    try (Scheduler scheduler = Qcc.create();
        OrderedExecutor executor =
            scheduler.ordered(OrderedExecutor.Options.threads(2).backlog(tasks + 1))) {
      executor.execute(Keys.writing(1), submitted::join);
      Keys keys = new Keys().add(1, write);
      Runnable task = runs::increment;
      for (int i = 0; i < tasks; i++) {
        executor.execute(keys, task);
      }
      submitted.complete(true);
    }
    if (runs.sum() != tasks) {
      throw new IllegalStateException(runs + " of " + tasks + " tasks ran");
    }
  }
}
