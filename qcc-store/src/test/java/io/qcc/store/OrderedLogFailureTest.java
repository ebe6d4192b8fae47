package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.StoreFailedException;
import io.qcc.testing.Scenario;
import io.qcc.testing.ThrowawayLoader;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

/** What another store might not meet fails this one, and the application is told. */
class OrderedLogFailureTest {
  @Test
  void aSubmissionThatLacksAClassFailsTheStore() throws Exception {
    ThrowawayLoader.runWithout("io.qcc.store.txn.WriteSet$PositionRange", Submitting.class);
  }

  public static final class Submitting implements Runnable {
    @Override
    public void run() {
      try (Store store = Store.inMemory()) {
        OrderedLog log = store.ordered(1);
        assertThatThrownBy(() -> log.execute(0, Rows.create(), txn -> {}))
            .isInstanceOf(NoClassDefFoundError.class);
        assertThatThrownBy(log::close).isInstanceOf(StoreFailedException.class);
      }
    }
  }

  @Test
  void theHandlerHearsOfItOnce() throws Exception {
    Scenario.run(List.of(), OrderedLogFailureTest.class, "failManyEntries");
  }

  static void failManyEntries() {
    List<Throwable> reported = new CopyOnWriteArrayList<>();
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> reported.add(failure));
    CountDownLatch submitted = new CountDownLatch(1);
    try (Bank bank = new Bank(Store.inMemory())) {
      OrderedLog log = bank.store.ordered(1);
      for (int position = 0; position < 100; position++) {
        log.execute(
            position,
            bank.rows(1),
            txn -> {
              submitted.await();
              throw new OutOfMemoryError("as if the heap were full");
            });
      }
      submitted.countDown();
      assertThatThrownBy(log::close).isInstanceOf(StoreFailedException.class);
    }
    assertThat(reported).hasSize(1);
    assertThat(reported.get(0)).hasCauseInstanceOf(StoreFailedException.class);
  }
}
