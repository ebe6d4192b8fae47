package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The schedules on which simpler protocols let two run at once, or deadlock. */
class SchedulesTest {
  @Test
  void oneWhoFoundEmptyQueuesStillWaitsForAnOvertaker() {
    Stage stage = new Stage().push('a', "1W 0W");

    assertThat(stage.advance(0)).isTrue();
    assertThat(stage.advance(1)).isFalse();
    assertThat(stage.engine.counters.overtakes.sum()).isOne();
  }

  @Test
  void aHigherIdThatRunsIsNotOvertaken() {
    Stage stage = new Stage().push('a', "1W 0W");

    assertThat(stage.advance(1)).isTrue();
    assertThat(stage.advance(0)).isFalse();
  }

  @Test
  void theWalkGoesOnPastAWriterThatCancels() {
    Stage stage = new Stage().push('a', "0W 1W 2W");
    stage.advance(0);
    stage.advance(2);
    stage.end(1);

    assertThat(stage.advance(2)).isFalse();
  }

  @Test
  void oneWhoCancelsWakesThoseThatWaitForIt() {
    Stage stage = new Stage().push('a', "0W 1W");
    assertThat(stage.advance(1)).isFalse();
    stage.end(0);

    assertThat(stage.isBlocked(1)).isFalse();
  }

  @Test
  void theWalkGoesOnPastAnOvertakerThatHasEnded() {
    Stage stage = new Stage().push('a', "1W 0W");
    stage.advance(0);
    stage.end(0);
    assertThat(stage.advance(1)).isTrue();

    assertThat(stage.push('a', "2W").advance(2)).isFalse();
  }

  @Test
  void aReaderLooksPastALiveReader() {
    Stage stage = new Stage().push('a', "0W 1R 2R");
    stage.advance(0);

    assertThat(stage.advance(2)).isFalse();
  }

  @Test
  void anOvertakerThatComesDuringTheWaitForAnotherIsWaitedFor() {
    Stage stage = new Stage().push('a', "2W 0W");
    stage.advance(0);
    assertThat(stage.advance(2)).isFalse();
    stage.end(0);
    assertThat(stage.push('a', "1W").advance(1)).isTrue();

    assertThat(stage.advance(2)).isFalse();
  }

  @Test
  void oppositeOrdersGoToTheLowerId() {
    Stage stage = new Stage().push('a', "0W 1W").push('b', "1W 0W");

    assertThat(stage.advance(1)).isFalse();
    assertThat(stage.advance(0)).isTrue();
    stage.end(0);
    assertThat(stage.advance(1)).isTrue();
  }

  @Test
  void aCycleOfThreeGoesInTheOrderOfIds() {
    Stage stage = new Stage().push('a', "1W 0W").push('b', "0W 2W").push('c', "2W 1W");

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

  /** The first of the two is in a seat or on a list, and so is the second. */
  @ParameterizedTest(name = "{0} lanes")
  @ValueSource(ints = {0, 1, 2})
  void onlyTwoReadersOrTwoAccumulatorsShareAKey(int lanes) {
    List<String> uses = List.of("Ra", "Aa", "Wa", "Ra Aa");
    for (String first : uses) {
      for (String second : uses) {
        Stage stage = new Stage(1, lanes, true).enqueue(0, first).enqueue(1, second);
        stage.advance(0);

        assertThat(stage.advance(1))
            .as("%s beside %s", second, first)
            .isEqualTo(first.equals(second) && (first.equals("Ra") || first.equals("Aa")));
      }
    }
  }

  @Test
  void anAccumulatorLooksPastALiveAccumulator() {
    Stage stage = new Stage().push('a', "0R 1A 2A");
    stage.advance(0);

    assertThat(stage.advance(2)).isFalse();
  }

  @Test
  void readersAndAccumulatorsInACycleGoInTheOrderOfIds() {
    new Stage().push('a', "1R 0A").push('b', "0R 2A").push('c', "2R 1A").runInOrder(0, 1, 2);
  }

  @ParameterizedTest
  @CsvSource({"Ra, Aa", "Ra, Wa", "Aa, Ra", "Aa, Wa"})
  void aSharerWaitsBehindARivalThatWaits(String shared, String rival) {
    Stage stage = new Stage(1, 2, false).enqueue(0, shared).enqueue(1, rival);
    stage.advance(0);
    stage.advance(1);

    stage.enqueue(2, shared).runInOrder(0, 1, 2);
  }

  private static Stage six() {
    return new Stage().push('a', "4W 5R 3W 0R").push('b', "1R 2W 4R").push('c', "0W 1W");
  }
}
