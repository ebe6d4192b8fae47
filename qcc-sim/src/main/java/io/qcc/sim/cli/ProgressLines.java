package io.qcc.sim.cli;

import io.qcc.sim.run.Threads;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The lines of {@code --progress}. They go on through loading, warm-up and validation too. */
final class ProgressLines implements AutoCloseable {
  private static final long PERIOD_MILLIS = 250;

  private final Console console;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(Threads.platform());
  private boolean printing;
  private long committed;

  @SuppressWarnings("FutureReturnValueIgnored") // a PrintWriter does not throw
  ProgressLines(Console console, boolean wanted) {
    this.console = console;
    this.printing = wanted;
    if (wanted) {
      timer.scheduleAtFixedRate(this::print, 0, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  synchronized void set(long commits) {
    committed = commits;
  }

  @Override
  public synchronized void close() {
    timer.shutdown();
    print();
    printing = false;
  }

  private synchronized void print() {
    if (printing) {
      console.err().println("committed " + committed);
    }
  }
}
