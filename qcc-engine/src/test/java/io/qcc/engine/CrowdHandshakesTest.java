package io.qcc.engine;

import static io.qcc.engine.Race.check;
import static io.qcc.engine.Race.race;

import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import org.junit.jupiter.api.Test;

/** Races of the single steps of a {@link Crowd}. */
@ModelChecked
class CrowdHandshakesTest {
  @Test
  void aRivalSeesExactlyThoseWhoJoinedBeforeItsClose() {
    check(
        () -> {
          Crowd crowd = new Crowd(claim(), 0, Mode.READ);
          boolean[] joined = new boolean[2];
          Entry[] seen = new Entry[1];
          return race(
                  () -> joined[0] = crowd.tryJoin(claim(), 0, Mode.READ),
                  () -> joined[1] = crowd.tryJoin(claim(), 0, Mode.READ),
                  () -> seen[0] = crowd.close())
              .then(
                  () -> {
                    int members = 1 + (joined[0] ? 1 : 0) + (joined[1] ? 1 : 0);
                    return length(seen[0]) == members
                        && crowd.size() == members
                        && !crowd.tryJoin(claim(), 0, Mode.READ);
                  });
        });
  }

  @Test
  void ofJoiningAndEndingExactlyOneSucceeds() {
    check(
        () -> {
          Memberships founder = new Memberships();
          Crowd crowd = founder.foundCrowd(claim(), 0, Mode.READ);
          boolean[] won = new boolean[2];
          return race(
                  () -> won[0] = crowd.tryJoin(claim(), 0, Mode.READ),
                  () -> won[1] = founder.leaveUntilOneEnds() != null)
              .then(() -> won[0] != won[1]);
        });
  }

  @Test
  void ofTheLastTwoToLeaveOneEndsTheCrowdEvenWhileARivalClosesIt() {
    check(
        () -> {
          Memberships first = new Memberships();
          Memberships second = new Memberships();
          Crowd crowd = first.foundCrowd(claim(), 0, Mode.READ);
          second.tryJoin(crowd, claim(), 0, Mode.READ);
          Crowd[] ended = new Crowd[2];
          return race(
                  () -> ended[0] = first.leaveUntilOneEnds(),
                  () -> ended[1] = second.leaveUntilOneEnds(),
                  crowd::close)
              .then(() -> (ended[0] != null || ended[1] != null) && crowd.newestMember() == null);
        });
  }

  private static int length(Entry newest) {
    return newest == null ? 0 : 1 + length(newest.livePrev());
  }

  private static Claim claim() {
    return new Claim(null, KeyDetails.NONE);
  }
}
