package io.qcc.store.settle;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Body;
import io.qcc.store.OrderedLog;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** The ways to run a body. Each returns when it has committed, or throws why it has not. */
public enum Way {
  BLOCKING,
  TIMED,
  OPPORTUNISTIC,
  ASYNCHRONOUS,
  /** A store has one log, so only one thread at a time may take this way. */
  ORDERED;

  public void run(Store store, Rows rows, Body<RuntimeException> body) {
    switch (this) {
      case BLOCKING -> store.run(rows, body);
      case TIMED -> runTimed(store, rows, body);
      case OPPORTUNISTIC -> store.runOpportunistically(rows, body);
      case ASYNCHRONOUS ->
          join(
              store.callAsync(
                  rows,
                  task -> new Thread(task).start(),
                  txn -> {
                    body.run(txn);
                    return true;
                  }));
      case ORDERED -> {
        try (OrderedLog log = store.ordered(2)) {
          join(log.submit(log.appliedPosition() + 1, rows, body));
        }
      }
    }
  }

  static void join(CompletableFuture<?> outcome) {
    try {
      outcome.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  private static void runTimed(Store store, Rows rows, Body<RuntimeException> body) {
    try {
      assertThat(store.tryRun(rows, Duration.ofMinutes(5), body)).isTrue();
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
