package io.qcc.sim.workload;

import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** Transactions that read and increment counters. Valid if no increment is lost or invented. */
public final class CounterWorkload implements Workload {
  private final AccessPattern pattern;
  private final CounterTable table;
  private final Work work;
  private final Tally tally;

  /** Takes over the table. */
  public CounterWorkload(AccessPattern pattern, CounterTable table, Work work) {
    this.pattern = pattern;
    this.table = table;
    this.work = work;
    this.tally = new Tally(pattern.rowCount());
  }

  @Override
  public Runnable newClient(RandomGenerator random) {
    Accesses accesses = new Accesses(pattern.maxAccesses(), work);
    Consumer<Accesses> generator = pattern.newGenerator(random);
    Consumer<Accesses> committer = table.newCommitter();
    Consumer<Accesses> counter = tally.newCounter();
    return () -> {
      generator.accept(accesses);
      committer.accept(accesses);
      counter.accept(accesses);
    };
  }

  @Override
  public void resetStatistics() {
    table.resetStatistics();
  }

  @Override
  public void validate(Faults faults) {
    tally.compare(table.values(), faults);
    table.validate(faults);
  }

  @Override
  public void close() {
    table.close();
  }
}
