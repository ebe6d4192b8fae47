package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.testing.Eventually;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A statement that waits for its table, behind a body that has stalled. */
class WaitingTest {
  private static final String UPDATE = "update accounts set balance = 7";

  private final Bank bank = new Bank(Store.inMemory());
  private final CompletableFuture<Boolean> gate = new CompletableFuture<>();

  @BeforeEach
  void stall() {
    bank.add(2, 1);
    CompletableFuture<Boolean> holding = new CompletableFuture<>();
    Body<RuntimeException> body =
        txn -> {
          holding.complete(true);
          gate.join();
        };
    new Thread(() -> bank.store.run(bank.rows(1), body)).start();
    holding.join();
  }

  @AfterEach
  void close() {
    gate.complete(true);
    bank.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {UPDATE, "drop table accounts", "create index i on accounts (balance)"})
  void timesOutAndLeavesNoTrace(String sql) {
    assertThatThrownBy(() -> bank.store.execute(Query.of(sql).timeout(Duration.ofMillis(200))))
        .isInstanceOf(CancellationException.class);

    bank.add(2, 1);
    assertThat(bank.get(2)).isEqualTo(2);
  }

  @Test
  void endsWhenItIsCancelledOrInterrupted() {
    Query query = Query.of(UPDATE);
    FutureTask<Result> cancelled = new FutureTask<>(() -> bank.store.execute(query));
    startWaiting(cancelled);
    query.cancel();
    assertThatThrownBy(cancelled::get).hasCauseInstanceOf(CancellationException.class);

    FutureTask<Result> interrupted = new FutureTask<>(() -> bank.store.execute(UPDATE));
    startWaiting(interrupted).interrupt();
    assertThatThrownBy(interrupted::get).hasCauseInstanceOf(CancellationException.class);
  }

  @Test
  void runsOnceTheBodyEnds() throws Exception {
    FutureTask<Result> update = new FutureTask<>(() -> bank.store.execute(UPDATE));
    startWaiting(update);
    assertThat(bank.get(2)).isOne();

    gate.complete(true);
    update.get().close();
    assertThat(bank.get(2)).isEqualTo(7);
  }

  /** If it only napped, the table would lie idle at each turn, and the queue never drain. */
  @Test
  void isParkedOnWhatWillWakeIt() {
    Thread thread = startWaiting(() -> bank.store.execute(UPDATE).close());

    Eventually.until(
        "it is parked in the engine",
        () -> String.valueOf(LockSupport.getBlocker(thread)).startsWith("io.qcc.engine."));
  }

  private Thread startWaiting(Runnable statement) {
    Thread thread = new Thread(statement);
    thread.start();
    Eventually.until("it waits", () -> bank.store.database.scheduler.dump().lines().size() == 2);
    return thread;
  }
}
