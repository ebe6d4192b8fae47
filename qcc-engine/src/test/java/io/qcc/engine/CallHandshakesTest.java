package io.qcc.engine;

import static io.qcc.engine.Race.check;
import static io.qcc.engine.Race.race;

import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Races of the steps of an {@link AsyncCall}. All claims write one key. */
@ModelChecked
class CallHandshakesTest {
  private static final Keys KEY = Keys.writing(0);

  @Test
  void aCallThatRegistersWhileItsBlockerEndsGetsItsTurn() {
    check(
        () -> {
          Engine engine = new Engine(1, 0, 0, Wait.FOREVER);
          Protocol holder = hold(engine);
          Call call = new Call(engine);
          return race(() -> release(holder, engine), call::begin)
              .then(() -> call.grants.get() == 1);
        });
  }

  @Test
  void aCallThatIsCancelledAsItGetsItsTurnPassesItOnAndNeverStarts() {
    check(
        () -> {
          Engine engine = new Engine(1, 0, 0, Wait.FOREVER);
          Protocol holder = hold(engine);
          Call cancelled = new Call(engine).begin();
          Call next = new Call(engine).begin();
          return race(() -> release(holder, engine), cancelled::cancel)
              .then(
                  () -> {
                    cancelled.call.run();
                    return !cancelled.started && next.grants.get() == 1;
                  });
        });
  }

  @Test
  void aCallThatIsCancelledAsItStartsKeepsItsKeysExactlyIfItsBodyRuns() {
    check(
        () -> {
          Engine engine = new Engine(1, 0, 0, Wait.FOREVER);
          Call cancelled = new Call(engine).begin();
          Protocol next = new Protocol(engine);
          Claim behind = next.push((DeclaredKeys) KEY, KeyDetails.NONE, null);
          return race(cancelled.call, cancelled::cancel)
              .then(() -> cancelled.started == (next.advance(behind, (DeclaredKeys) KEY) != null));
        });
  }

  private static Protocol hold(Engine engine) {
    Protocol holder = new Protocol(engine);
    holder.advance(holder.push((DeclaredKeys) KEY, KeyDetails.NONE, null), (DeclaredKeys) KEY);
    return holder;
  }

  private static void release(Protocol holder, Engine engine) {
    if (holder.release()) {
      engine.calls.dispatcher.dispatch();
    }
  }

  /** A call whose executor only counts, and whose body keeps the keys for good. */
  private static final class Call {
    final AtomicInteger grants = new AtomicInteger();
    final AsyncCall<Object> call;
    private CompletableFuture<Object> future;
    boolean started;

    Call(Engine engine) {
      call = new AsyncCall<>(engine, task -> grants.incrementAndGet(), this::body, true);
    }

    Call begin() {
      future = call.begin(KEY);
      return this;
    }

    void cancel() {
      future.cancel(false);
    }

    private CompletableFuture<Object> body() {
      started = true;
      return new CompletableFuture<>();
    }
  }
}
