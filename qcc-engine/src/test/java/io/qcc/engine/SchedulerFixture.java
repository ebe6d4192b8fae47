package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs each test with lists only and with seats, and checks that it leaves the queues empty. */
@ParameterizedClass(name = "{0} lanes")
@ValueSource(ints = {0, 8})
abstract class SchedulerFixture {
  static final int QUEUES = 64;

  @RegisterExtension final Actors actors = new Actors();
  @Parameter int lanes;
  Engine engine;
  Scheduler scheduler;

  @BeforeEach
  void create() {
    engine = new Engine(QUEUES, lanes, 25_000, Wait.FOREVER);
    scheduler = new QueueScheduler(engine);
  }

  @AfterEach
  void nothingIsLeft() {
    assertThat(scheduler.dump().lines()).isEmpty();
  }

  /** Returns a transaction that has its turn, and belongs to a thread other than the test's. */
  Transaction hold(Keys keys) {
    return actors
        .call(
            "holder",
            () -> {
              Transaction txn = enqueue(keys);
              txn.await();
              return txn;
            })
        .join();
  }

  Transaction enqueue(Keys keys) {
    Transaction txn = scheduler.acquire().declare(keys);
    txn.enqueue();
    return txn;
  }

  /** Returns a thread that is parked in the queues. */
  Actor<Void> waiting(String name, Actors.Work work) {
    return actors.run(name, work).parkedOn(Claim.class);
  }

  Actor<Void> waiting(String name, Keys keys) {
    return waiting(name, () -> scheduler.run(keys, () -> {}));
  }

  boolean isFree(Keys keys) throws InterruptedException {
    return scheduler.tryRun(keys, Duration.ZERO, () -> {});
  }
}
