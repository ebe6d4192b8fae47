package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.cluster.SnapshotSchedule.Follower;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SnapshotScheduleTest {
  private List<Follower> followers = List.of();
  private long nanos;

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "one that keeps up,                    1010, 1008,     5,  2000, true",
    "one that is being sent the last,      1010,   -1,     5,  2000, false",
    "one that has only the last,           1010, 1000,     5,  2000, false",
    "one with a long log yet to receive,   5000, 1001,     5,  2000, false",
    "one that is through that log,         5000, 4990,     5,  2000, true",
    "one that is silent since the last,    1010,  900,  3000,  2000, true",
    "one that has answered since the last, 1010,  900,  3000, 60000, false",
    "one that has then gone down,          1010,  900, 10000, 60000, true"
  })
  void aCountedSnapshotWaitsOnlyForAFollowerThatIsCatchingUp(
      String what, long position, long committed, long silentMillis, long ageMillis, boolean due) {
    SnapshotSchedule schedule = new SnapshotSchedule(10, () -> followers, () -> nanos);
    nanos += TimeUnit.HOURS.toNanos(1);
    schedule.restart();
    count(schedule, 10, 100);
    nanos += TimeUnit.MILLISECONDS.toNanos(ageMillis);
    followers = List.of(new Follower(position, 0), new Follower(committed, silentMillis));

    assertThat(schedule.isDue(position, 1_000, 0)).isEqualTo(due);
  }

  @Test
  void theCountStartsAgainWithEachSnapshot() {
    SnapshotSchedule schedule = new SnapshotSchedule(10, () -> followers, () -> nanos);
    count(schedule, 10, 100);
    assertThat(schedule.isDue(10, -1, 0)).isTrue();

    schedule.restart();
    count(schedule, 9, 100);
    assertThat(schedule.isDue(19, 10, 0)).isFalse();
  }

  @Test
  void aLogThatOutweighsTheStoreWaitsForNoFollower() {
    SnapshotSchedule schedule = new SnapshotSchedule(10, () -> followers, () -> nanos);
    followers = List.of(new Follower(-1, 0));
    nanos += TimeUnit.SECONDS.toNanos(1);
    count(schedule, 1_000, 100);
    assertThat(schedule.isDue(1_000, 0, 0)).isFalse();

    count(schedule, 119_000, 100);
    assertThat(schedule.isDue(120_000, 0, 1 << 20)).isTrue();
    assertThat(schedule.isDue(120_000, 0, 10L << 30)).isFalse();
  }

  private static void count(SnapshotSchedule schedule, int entries, int bytesEach) {
    for (int i = 0; i < entries; i++) {
      schedule.count(bytesEach);
    }
  }
}
