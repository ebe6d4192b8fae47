package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The schedules on which simpler crowds fail. In each, S stands for the mode that the members
 * share, and X for that of their rival.
 */
@ParameterizedClass(name = "{0} against {1}")
@CsvSource({"R, W", "R, A", "A, W", "A, R"})
class CrowdSchedulesTest {
  @Parameter(0)
  char shared;

  @Parameter(1)
  char rival;

  private final Stage stage = new Stage();

  @Test
  void aRivalWaitsOnceForAllMembersInWhateverOrderTheyEnd() {
    crowdOf("1S 2S 3S", "4X");
    advanceAll(1, 2, 3);
    assertThat(stage.advance(4)).isFalse();
    assertThat(stage.claim(4).blocker()).isInstanceOf(Crowd.class);

    stage.end(3);
    stage.end(1);
    assertThat(stage.isBlocked(4)).isTrue();
    stage.end(2);
    assertThat(stage.isBlocked(4)).isFalse();
    assertThat(stage.advance(4)).isTrue();
  }

  @Test
  void aRivalOvertakesTheMembersWithHigherIdsAndWaitsForTheOthers() {
    crowdOf("1S 3S 4S", "2X");
    assertThat(stage.advance(2)).isFalse();
    stage.runInOrder(1, 2, 3);

    assertThat(stage.advance(4)).isTrue();
  }

  @Test
  void aRivalWaitsForAMemberWithAHigherIdThatRuns() {
    crowdOf("2S 3S", "1X");
    stage.advance(2);

    stage.runInOrder(2, 1, 3);
  }

  /** If the rival waited for the crowd as a whole, each of the two would wait for the other. */
  @Test
  void aMemberMayWaitOnAnotherKeyForTheRival() {
    crowdOf("1S 3S", "2X").push('b', "2W 3W");
    assertThat(stage.advance(3)).isFalse();

    stage.runInOrder(1, 2, 3);
  }

  @Test
  void theIdThatOneRivalHasNotedDoesNotMisleadAnother() {
    crowdOf("3S 1S", "4X 2X").push('b', "2W 3W");
    assertThat(stage.advance(4)).isFalse();
    assertThat(stage.advance(3)).isFalse();

    stage.runInOrder(1, 2, 3, 4);
  }

  @Test
  void aRivalThatHasOvertakenEveryMemberWalksOnBehindTheCrowd() {
    push("1S 3S 4S 2X");
    stage.advance(1);

    assertThat(stage.advance(2)).isFalse();
  }

  @Test
  void aMemberWalksOnBehindTheCrowd() {
    push("1X 2S 3S 4S");
    stage.advance(1);

    assertThat(stage.advance(4)).isFalse();
  }

  @Test
  void nobodyJoinsPastARivalThatHasNotWalkedYet() {
    crowdOf("1S 2S", "3X 4S");
    stage.end(1);
    stage.end(2);
    assertThat(stage.advance(4)).isFalse();

    stage.runInOrder(3, 4);
  }

  @Test
  void aJoinThatComesJustBeforeTheCloseIsSeenByTheRival() {
    Runnable join = crowdOf("1S", "").claim(3).startPush('a', shared);
    push("2X");
    join.run();
    assertThat(stage.advance(3)).isTrue();
    stage.end(1);

    assertThat(stage.advance(2)).isFalse();
  }

  @Test
  void aJoinThatComesJustAfterTheCloseFindsTheRival() {
    Runnable join = crowdOf("2S", "").claim(3).startPush('a', shared);
    assertThat(push("1X").advance(1)).isTrue();
    join.run();

    assertThat(stage.advance(3)).isFalse();
  }

  @Test
  void aJoinThatComesJustAfterTheLastMemberHasLeftIsStillFound() {
    Runnable join = crowdOf("1S", "").claim(2).startPush('a', shared);
    stage.end(1);
    join.run();
    assertThat(stage.advance(2)).isTrue();

    assertThat(push("3X").advance(3)).isFalse();
  }

  @Test
  void aCrowdOutlivesItsFounder() {
    crowdOf("1S 2S", "");
    stage.advance(2);
    stage.end(1);

    assertThat(push("3X").advance(3)).isFalse();
  }

  @Test
  void theLastMemberWakesTheRivalEvenIfItCancels() {
    crowdOf("1S 2S", "3X");
    stage.advance(3);
    stage.end(2);
    stage.end(1);

    assertThat(stage.isBlocked(3)).isFalse();
  }

  @Test
  void aMemberOfTwoCrowdsLeavesBoth() {
    crowdOf("2S", "3X").push('b', modes("1S 2S 4X"));
    stage.end(1);
    advanceAll(2, 3, 4);
    stage.end(2);

    assertThat(stage.advance(3)).isTrue();
    assertThat(stage.advance(4)).isTrue();
  }

  @Test
  void aRivalThatCancelsLeavesTheCrowdToTheNext() {
    crowdOf("1S 2S", "3X");
    advanceAll(1, 2, 3);
    stage.end(3);
    assertThat(push("4S 5X").advance(4)).isTrue();
    stage.end(4);

    assertThat(stage.advance(5)).isFalse();
  }

  /** The rival has a seat, so nothing on the list keeps a later claim from the crowd. */
  @Test
  void aSeatedRivalAndACrowdFindEachOther() {
    Stage seated = new Stage(1, 1, false).enqueue(0, "Wb");
    for (int member = 1; member <= 3; member++) {
      seated.enqueue(member, shared + "a").advance(member);
    }
    seated.end(0);
    seated.end(1);
    assertThat(seated.enqueue(4, rival + "a").advance(4)).isFalse();
    assertThat(seated.enqueue(5, shared + "a").advance(5)).isFalse();
    seated.end(2);

    seated.runInOrder(3, 4, 5);
  }

  /** Leaves just a crowd on key a, and the others behind it. It takes a sharer to found one. */
  private Stage crowdOf(String members, String others) {
    push("0S " + members + " " + others).end(0);
    return stage;
  }

  private Stage push(String entries) {
    return stage.push('a', modes(entries));
  }

  private String modes(String entries) {
    return entries.replace('S', shared).replace('X', rival);
  }

  private void advanceAll(int... numbers) {
    for (int number : numbers) {
      stage.advance(number);
    }
  }
}
