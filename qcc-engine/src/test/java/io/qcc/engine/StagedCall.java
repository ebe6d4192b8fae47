package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A player that is an asynchronous call. Its executor keeps the task until the player advances, and
 * its body holds the keys until the player ends.
 */
final class StagedCall extends Player {
  private final List<Runnable> handedOver = new ArrayList<>();
  private final CompletableFuture<String> work = new CompletableFuture<>();
  private final CompletableFuture<String> future;
  private int bodiesRun;
  private boolean ended;

  StagedCall(Engine engine, KeyNotation uses) {
    super(uses);
    future =
        new QueueScheduler(engine)
            .composeAsync(
                uses.keys,
                handedOver::add,
                () -> {
                  bodiesRun++;
                  return work;
                });
  }

  /** Cancels the future, which ends the call only if its body has not started. */
  void cancel() {
    int before = bodiesRun;
    future.cancel(false);
    ended |= before == 0;
    // An executor knows nothing of the cancellation, and still runs what it was given.
    handedOver.forEach(Runnable::run);
    assertThat(bodiesRun).as("bodies run after cancelling").isEqualTo(before);
    assertThat(future).isCancelled();
  }

  @Override
  void advance() {
    if (bodiesRun == 0 && !handedOver.isEmpty()) {
      handedOver.get(0).run();
      assertThat(bodiesRun).as("bodies run").isOne();
    }
  }

  @Override
  void end() {
    if (bodiesRun == 0) {
      cancel();
      return;
    }
    ended = true;
    work.complete("result");
    assertThat(handedOver).as("tasks given to the executor").hasSize(1);
    if (!future.isCancelled()) {
      assertThat(future).isCompletedWithValue("result");
    }
  }

  @Override
  boolean holdsKeys() {
    return !ended && !handedOver.isEmpty();
  }

  @Override
  boolean isBlocked() {
    return !ended && handedOver.isEmpty();
  }

  @Override
  boolean hasEnded() {
    return ended;
  }
}
