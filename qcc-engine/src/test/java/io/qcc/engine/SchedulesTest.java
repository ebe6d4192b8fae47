package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.Random;
import org.junit.jupiter.api.Test;

/** The schedules on which simpler protocols let two run at once, or deadlock. */
class SchedulesTest {
  @Test
  void oneWhoFoundEmptyQueuesStillWaitsForAnOvertaker() {
    Stage stage = new Stage(2).push('a', "1W 0W");

    assertThat(stage.advance(0)).isTrue();
    assertThat(stage.advance(1)).isFalse();
    assertThat(stage.engine.counters.overtakes.sum()).isOne();
  }

  @Test
  void aHigherIdThatRunsIsNotOvertaken() {
    Stage stage = new Stage(2).push('a', "1W 0W");

    assertThat(stage.advance(1)).isTrue();
    assertThat(stage.advance(0)).isFalse();
  }

  @Test
  void theWalkGoesOnPastAWriterThatCancels() {
    Stage stage = new Stage(3).push('a', "0W 1W 2W");
    stage.advance(0);
    stage.advance(2);
    stage.end(1);

    assertThat(stage.advance(2)).isFalse();
  }

  @Test
  void theWalkGoesOnPastAnOvertakerThatHasEnded() {
    Stage stage = new Stage(3).push('a', "1W 0W");
    stage.advance(0);
    stage.end(0);
    assertThat(stage.advance(1)).isTrue();

    assertThat(stage.push('a', "2W").advance(2)).isFalse();
  }

  @Test
  void aReaderLooksPastALiveReader() {
    Stage stage = new Stage(3).push('a', "0W 1R 2R");
    stage.advance(0);

    assertThat(stage.advance(2)).isFalse();
  }

  @Test
  void anOvertakerThatComesDuringTheWaitForAnotherIsWaitedFor() {
    Stage stage = new Stage(3).push('a', "2W 0W");
    stage.advance(0);
    assertThat(stage.advance(2)).isFalse();
    stage.end(0);
    assertThat(stage.push('a', "1W").advance(1)).isTrue();

    assertThat(stage.advance(2)).isFalse();
  }

  @Test
  void oppositeOrdersGoToTheLowerId() {
    Stage stage = new Stage(2).push('a', "0W 1W").push('b', "1W 0W");

    assertThat(stage.advance(1)).isFalse();
    assertThat(stage.advance(0)).isTrue();
    stage.end(0);
    assertThat(stage.advance(1)).isTrue();
  }

  @Test
  void aCycleOfThreeGoesInTheOrderOfIds() {
    Stage stage = new Stage(3).push('a', "1W 0W").push('b', "0W 2W").push('c', "2W 1W");

    for (int next = 0; next < 3; next++) {
      for (int number = next; number < 3; number++) {
        assertThat(stage.advance(number)).isEqualTo(number == next);
      }
      stage.end(next);
    }
  }

  /** A search for cycles that prunes at ended transactions leaves T3, T4 and T5 in a ring. */
  @Test
  void theSixThatDeadlockACycleSearchAllEnd() {
    Stage stage = six();
    assertThat(stage.advance(4)).isFalse();
    for (int early = 0; early < 3; early++) {
      assertThat(stage.advance(early)).isTrue();
      stage.end(early);
    }
    assertThat(stage.advance(5)).isFalse();
    for (int late = 3; late < 6; late++) {
      assertThat(stage.advance(late)).isTrue();
      stage.end(late);
    }
  }

  @Test
  void thoseSixEndInAnyOrderOfSteps() {
    for (int seed = 0; seed < 1_000; seed++) {
      Random random = new Random(seed);
      assertThatCode(() -> six().playOut(random, 0)).as("seed %d", seed).doesNotThrowAnyException();
    }
  }

  @Test
  void randomQueuesEndWithAndWithoutCancelling() {
    for (int seed = 0; seed < 10_000; seed++) {
      Random random = new Random(seed);
      Stage stage = new Stage(7);
      for (char key = 'a'; key <= 'd'; key++) {
        for (int number : random.ints(4, 0, 7).distinct().toArray()) {
          stage.push(key, number + (random.nextInt(3) == 0 ? "R" : "W"));
        }
      }
      double cancelling = seed % 2 * 0.1;
      assertThatCode(() -> stage.playOut(random, cancelling))
          .as("seed %d", seed)
          .doesNotThrowAnyException();
    }
  }

  private static Stage six() {
    return new Stage(6).push('a', "4W 5R 3W 0R").push('b', "1R 2W 4R").push('c', "0W 1W");
  }
}
