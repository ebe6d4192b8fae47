package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A statement that waits for its table, behind a body that has stalled. */
class WaitingTest {
  private static final String UPDATE = "update accounts set balance = 7";

  @RegisterExtension final Actors actors = new Actors();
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
    Actor<Void> cancelled = startWaiting(query);
    query.cancel();
    assertThat(cancelled.failure()).isInstanceOf(CancellationException.class);

    Actor<Void> interrupted = startWaiting(Query.of(UPDATE));
    interrupted.thread().interrupt();
    assertThat(interrupted.failure()).isInstanceOf(CancellationException.class);
  }

  @Test
  void runsOnceTheBodyEnds() {
    Actor<Void> update = startWaiting(Query.of(UPDATE));
    assertThat(bank.get(2)).isOne();

    gate.complete(true);
    update.join();
    assertThat(bank.get(2)).isEqualTo(7);
  }

  /** If it only napped, the table would lie idle at each turn, and the queue never drain. */
  @Test
  void isParkedOnWhatWillWakeIt() {
    Thread thread = startWaiting(Query.of(UPDATE)).thread();

    Eventually.until(
        "it is parked in the engine",
        () -> String.valueOf(LockSupport.getBlocker(thread)).startsWith("io.qcc.engine."));
    gate.complete(true);
  }

  private Actor<Void> startWaiting(Query statement) {
    Actor<Void> actor = actors.run("statement", () -> bank.store.execute(statement).close());
    Eventually.until("it waits", () -> bank.store.database.scheduler.dump().lines().size() == 2);
    return actor;
  }
}
