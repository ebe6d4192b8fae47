package io.qcc.bench.jmh;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.ThreadParams;

/** Bodies that sleep for 1 ms, each thread on a key of its own. */
@State(Scope.Benchmark)
public class BlockingBenchmark {
  private final Scheduler scheduler = Qcc.create();

  @Benchmark
  public void sleep(ThreadParams thread) throws InterruptedException {
    scheduler.run(Keys.writing(thread.getThreadIndex()), () -> Thread.sleep(1));
  }
}
