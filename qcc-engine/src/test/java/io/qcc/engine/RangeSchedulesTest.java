package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The schedules on which simpler ways to queue ranges fail. Keys are in the {@link KeyNotation}.
 */
@ParameterizedClass(name = "{0} lanes")
@ValueSource(ints = {0, 4})
class RangeSchedulesTest {
  /** Enough entries for summaries that have been merged twice. */
  private static final int LONG_LIST = 300;

  @Parameter int lanes;
  private Stage stage;

  @BeforeEach
  void create() {
    stage = new Stage(16, lanes, true);
  }

  @ParameterizedTest(name = "{0} and {1}")
  @CsvSource({
    "Wx2-5, Wx5-8, true",
    "Wx2-5, Wx6-8, false",
    "Wx2-5, Rx3-3, true",
    "Rx2-5, Rx2-5, false",
    "Wx2-5, Wx2, true",
    "Wx2-5, Rx5, true",
    "Wx2-5, Ax3, true",
    "Wx2-5, Wx1 Wx6, false",
    "Rx2-5, Wx3, true",
    "Rx2-5, Ax3, true",
    "Rx2-5, Rx3, false",
    "Wx2-5, Wy2-5 Wy3 Wz3, false",
    "Wx2-3 Wx6-7, Wx4-5, false",
    "Wx2-9 Wx3-4, Rx8, true",
    "Wx2-3 Wz2-3, Rz3, true",
    "Wx2-3 Wz2-3, Rx3 Rz4, true",
    "Wx2-3 Wx8, Wx8-9, true",
    "Wx2-3 Wx8, Wx4-5 Rx3, true",
  })
  void twoConflictExactlyWhereTheyOverlap(String one, String other, boolean conflict) {
    // The first round has the stripe's first range, and the later ones find the stripe ready.
    for (int round = 0; round < 3; round++) {
      int first = 2 * round;
      assertThat(runs(first, round == 1 ? one : other)).isTrue();
      assertThat(runs(first + 1, round == 1 ? other : one)).isEqualTo(!conflict);
      stage.end(first + 1);
      stage.end(first);
    }
  }

  @Test
  void aTransactionDoesNotWaitForItsOwnKeysOrRanges() {
    assertThat(runs(0, "Wx2-5 Wx4-8 Wx3 Wz1-2 Rz1")).isTrue();
  }

  @Test
  void aWalkGoesOnPastTheClaimsOwnKeys() {
    runs(0, "Wx3");

    assertThat(runs(1, "Wx2-5 Wx9")).isFalse();
  }

  @Test
  void theFirstRangeFindsEveryMemberOfACrowd() {
    for (int member = 0; member < 8; member++) {
      runs(member, "Ax3");
    }
    stage.enqueue(8, "Rx2-5");
    for (int member : new int[] {0, 7, 1, 6, 2, 3, 4, 5}) {
      assertThat(stage.advance(8)).isFalse();
      stage.end(member);
    }

    assertThat(stage.advance(8)).isTrue();
  }

  /** The key's claim has missed the announcement, so it learns of the range only by its state. */
  @Test
  void theFirstRangeOvertakesAKeyThatWaitsWithAHigherId() {
    stage.enqueue(1, "Wx3").enqueue(0, "Wx2-5").advance(0);

    stage.runInOrder(0, 1);
  }

  @Test
  void theKeysThatTheFirstRangeFoundOutliveIt() {
    runs(0, "Wx8");
    runs(1, "Wx2-5");
    stage.end(1);

    assertThat(runs(2, "Rx7-9")).isFalse();
  }

  @Test
  void eachStripeHasAScanOfItsOwn() {
    runs(0, "Wx8 Wz8");
    runs(1, "Wx2-5");

    assertThat(runs(2, "Rx2-2 Rz7-9")).isFalse();
    stage.end(1);
    assertThat(stage.advance(2)).isFalse();
  }

  /** A snapshot announces a stripe and makes no scan, and so does a range that stalls. */
  @Test
  void aStripeThatIsOnlyAnnouncedIsStillScanned() {
    runs(0, "Wx3");
    new KeySnapshot(stage.engine.versions).take(KeyNotation.of("Rx2-5").declared());

    assertThat(runs(1, "Rx2-5")).isFalse();
  }

  @Test
  void aCycleThroughRangesAndKeysGoesInTheOrderOfIds() {
    stage.enqueue(2, "Wx2-5 Wa").enqueue(1, "Rz3 Ra").enqueue(0, "Wz2-5 Ax4");

    stage.runInOrder(0, 1, 2);
  }

  @Test
  void theWalkGoesOnPastARangeThatCancels() {
    runs(0, "Wx2-3");
    runs(1, "Wx0-9");
    runs(2, "Wx3");
    stage.end(1);

    assertThat(stage.advance(2)).isFalse();
  }

  /** Each of the long list's holders has one key, and is probed with the other kind and a range. */
  @ParameterizedTest(name = "{0} probed by {1}")
  @CsvSource({"Wx#-#, Rx#", "Rx#-#, Wx#-#", "Ax#, Rx#-#"})
  void summariesHideNoEntryAndAddNone(String held, String probe) {
    runs(0, "Wy0-0");
    for (int holder = 1; holder <= LONG_LIST; holder++) {
      runs(holder, at(held, holder));
    }
    probeAll(probe, 1000, 1);
    for (int holder = 1; holder <= LONG_LIST; holder++) {
      if (holder % 3 != 0) {
        stage.end(holder);
      }
    }

    probeAll(probe, 2000, 3);
  }

  @Test
  void anEntryTooLargeForASummaryIsStillMet() {
    for (int holder = 0; holder < 100; holder++) {
      runs(holder, holder == 40 ? manyRangesFrom(1000) : at("Wx#-#", holder));
    }

    assertThat(runs(100, "Rx1200")).isFalse();
    assertThat(runs(101, "Rx1201")).isTrue();
    assertThat(runs(102, "Rx39")).isFalse();
  }

  private void probeAll(String probe, int firstNumber, int heldEvery) {
    for (int key = 1; key <= LONG_LIST + 1; key++) {
      boolean held = key <= LONG_LIST && key % heldEvery == 0;
      assertThat(runs(firstNumber + key, at(probe, key))).as("key %d", key).isEqualTo(!held);
      stage.end(firstNumber + key);
    }
  }

  private boolean runs(int number, String uses) {
    return stage.enqueue(number, uses).advance(number);
  }

  private static String manyRangesFrom(int first) {
    return IntStream.range(0, 200)
        .mapToObj(i -> at("Wx#-#", first + 2 * i))
        .collect(Collectors.joining(" "));
  }

  private static String at(String form, int key) {
    return form.replace("#", Integer.toString(key));
  }
}
