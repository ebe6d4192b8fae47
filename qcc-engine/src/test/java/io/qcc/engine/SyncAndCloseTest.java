package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import io.qcc.testing.Eventually;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

class SyncAndCloseTest extends SchedulerFixture {
  @Test
  void syncWaitsForEarlierTransactionsOnlyAndStopsNobody() {
    Transaction earlier = hold(Keys.writing(1));
    Actor<Void> sync = waiting("sync", scheduler::sync);
    try (Transaction later = hold(Keys.writing(2))) {
      assertThat(sync.isDone()).isFalse();
      earlier.finish();
      sync.join();
    }
  }

  @Test
  void neitherAStalePermitNorAnInterruptEndsAWait() throws Exception {
    Transaction held = hold(Keys.writing(1));
    List<Actor<Void>> waiters =
        List.of(waiting("sync", scheduler::sync), waiting("run", Keys.writing(1)));
    for (Actor<Void> waiter : waiters) {
      LockSupport.unpark(waiter.thread());
      waiter.thread().interrupt();
      Eventually.until("it has woken", () -> waiter.isDone() || !waiter.thread().isInterrupted());
      waiter.parkedOn(Claim.class);
    }
    held.finish();
  }

  @Test
  void closeRefusesNewWorkAndWaitsForAcceptedWork() {
    Transaction held = hold(Keys.writing(1));
    Transaction keyless = hold(Keys.create());
    Transaction unused = scheduler.acquire().write(2);
    Actor<Void> accepted = waiting("accepted", Keys.writing(1));
    Actor<Void> close = waiting("close", scheduler::close);

    List<Runnable> refused =
        List.of(scheduler::acquire, unused::enqueue, () -> scheduler.run(Keys.create(), () -> {}));
    for (Runnable call : refused) {
      assertThatIllegalStateException().isThrownBy(call::run).withMessageContaining("closed");
    }
    held.finish();
    accepted.join();
    close.parkedOn(Claim.class);
    keyless.finish();
    close.join();
    scheduler.close();
  }

  @RepeatedTest(20)
  void noBodyRunsAfterCloseHasReturned() {
    AtomicBoolean closed = new AtomicBoolean();
    actors.runAll(
        3,
        number -> {
          if (number == 0) {
            Eventually.until("work is in flight", () -> scheduler.stats().transactions() > 100);
            scheduler.close();
            closed.set(true);
            return;
          }
          assertThatIllegalStateException()
              .isThrownBy(
                  () -> {
                    while (true) {
                      scheduler.run(Keys.writing(number), () -> assertThat(closed).isFalse());
                    }
                  });
        });
  }
}
