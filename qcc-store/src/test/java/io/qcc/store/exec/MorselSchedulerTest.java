package io.qcc.store.exec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.QueryCancelledException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** How a query's helpers stop. */
class MorselSchedulerTest {
  private static final int TASKS = 4;

  /** A morsel under a join can last for hours, and only the query's own thread is interrupted. */
  @Test
  void anInterruptStopsAHelperWithinItsTask() {
    AtomicBoolean helped = new AtomicBoolean();
    assertThatThrownBy(
            () -> {
              while (!helped.get()) { // A busy pool may give no helper.
                shareUntilInterrupted(helped);
              }
            })
        .isInstanceOf(QueryCancelledException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  /** The helper's task ends only if the budget throws. It interrupts a caller that is waiting. */
  private static void shareUntilInterrupted(AtomicBoolean helped) {
    QueryBudget budget = new QueryBudget(1, 0, TimeUnit.SECONDS.toNanos(20), 2, () -> false);
    Thread caller = Thread.currentThread();
    MorselScheduler.share(
        budget,
        TASKS,
        Thread::currentThread,
        (thread, number) -> {
          if (thread.equals(caller)) {
            Thread.yield();
            return;
          }
          helped.set(true);
          while (caller.getState() != Thread.State.WAITING) {
            budget.check();
          }
          caller.interrupt();
          while (true) {
            budget.check();
          }
        });
  }
}
