package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Scheduler;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The schedules on which simpler asynchronous calls fail, above all when they are cancelled. */
class CallSchedulesTest {
  private final Stage stage = new Stage(4, 2, false);

  @ParameterizedTest(name = "{0}, then {1}, then {2}")
  @CsvSource({"Wa, Wa, Wa", "Ra, Wa, Aa", "Wx3, Wx2-5, Rx3", "Wx2-5, Wx3, Rx0-9"})
  void theWalkGoesOnPastACallThatIsCancelled(String held, String cancelled, String last) {
    stage.enqueue(0, held).advance(0);
    stage.call(1, cancelled).call(2, last).cancel(1);

    stage.runInOrder(0, 2);
  }

  @Test
  void cancellingAWaitingCallWakesThoseThatWaitedOnlyForIt() {
    stage.call(0, "Wa").call(1, "Wa Wb").call(2, "Rb").enqueue(3, "Rb").advance(3);
    stage.cancel(1);

    assertThat(stage.holdsKeys(2)).isTrue();
    assertThat(stage.isBlocked(3)).isFalse();
  }

  @Test
  void aCallThatIsCancelledInItsExecutorsQueueGivesUpItsKeysAtOnce() {
    stage.call(0, "Wa").call(1, "Wa").cancel(0);

    assertThat(stage.holdsKeys(1)).isTrue();
  }

  @Test
  void aCallThatIsCancelledAfterItsStartKeepsItsKeys() {
    stage.call(0, "Wa").call(1, "Wa").advance(0);
    stage.cancel(0);

    stage.runInOrder(0, 1);
  }

  /** The holder has woken the call, and has not dispatched it yet. */
  @Test
  void aCallThatIsCancelledWhileItIsWokenIsNotResumed() {
    Protocol holder = new Protocol(stage.engine);
    KeyNotation key = KeyNotation.of("Wa");
    holder.advance(holder.push(key.declared(), key.declared().details(), null), key.declared());
    StagedCall cancelled = new StagedCall(stage.engine, key);
    StagedCall next = new StagedCall(stage.engine, key);
    holder.release();
    cancelled.cancel();
    stage.engine.calls.dispatcher.dispatch();

    assertThat(next.holdsKeys()).isTrue();
  }

  /** T4 draws its id when it meets T3, and only later meets T1, which has met no waiting claim. */
  @Test
  void aCallIsNotOvertakenByALaterOneThatHasMetAnotherFirst() {
    stage.call(0, "Wb").call(1, "Wa Wb").call(2, "Wd").call(3, "Wc Wd").call(4, "Wa Wc");
    stage.cancel(3);

    stage.runInOrder(0, 1, 4);
  }

  @Test
  void aCancelledCallLeavesItsCrowd() {
    stage.call(0, "Wb").call(1, "Ra").call(2, "Ra").call(3, "Ra Wb").call(4, "Wa");
    stage.end(1);
    stage.end(2);
    assertThat(stage.holdsKeys(4)).isFalse();
    stage.cancel(3);

    assertThat(stage.holdsKeys(4)).isTrue();
  }

  @Test
  void inlineBodiesAllRunAtOneDepthOfTheStack() {
    Scheduler scheduler = new QueueScheduler(stage.engine);
    List<Integer> depths = new ArrayList<>();
    stage.call(0, "Wa");
    for (int i = 0; i < 10; i++) {
      scheduler.callAsync(
          KeyNotation.of("Wa").keys,
          Runnable::run,
          () -> depths.add(new Throwable().getStackTrace().length));
    }
    stage.end(0);

    // The first is dispatched by another path, before the holder's future completes.
    assertThat(depths).hasSize(10);
    assertThat(depths.subList(1, 10)).containsOnly(depths.get(1));
  }

  @Test
  void cancelledWaitersTakeNoLiveOneWithThem() {
    stage.call(0, "Wa");
    for (int reader = 1; reader <= 100; reader++) {
      stage.call(reader, "Ra");
      if (reader % 3 == 0) {
        stage.cancel(reader - 1);
      }
    }
    stage.end(0);

    for (int reader = 1; reader <= 100; reader++) {
      assertThat(stage.holdsKeys(reader)).as("T%d", reader).isEqualTo(reader % 3 != 2);
    }
  }
}
