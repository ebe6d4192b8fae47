package io.qcc.sim.cli;

import io.qcc.sim.run.Threads;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Prints the lines of {@code --progress} from a timer, so that they also come while the tables are
 * filled, during the warm-up and during validation.
 */
final class ProgressLines implements AutoCloseable {
  private static final long PERIOD_MILLIS = 250;

  private final Console console;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(Threads.platform());
  private boolean printing;
  private long committed;

  @SuppressWarnings("FutureReturnValueIgnored") // The task only prints, and cannot throw.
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
