package io.qcc.store.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class StopwatchTest {
  private long nowNanos = Long.MAX_VALUE - 100; // The clock may wrap around.
  private final Stopwatch stopwatch = new Stopwatch(() -> nowNanos);

  @Test
  void percentilesAreByNearestRank() {
    LongStream.of(40, 10, 30, 20, 50).forEach(this::time);

    Stopwatch.Reading reading = stopwatch.read();
    assertThat(LongStream.of(0, 20, 21, 50, 99, 100).map(reading::percentileNanos))
        .containsExactly(10L, 10L, 20L, 30L, 50L, 50L);
  }

  @Test
  void percentilesForgetOldTimesAndTheTotalsDoNot() {
    time(5000);
    LongStream.rangeClosed(1, Stopwatch.RECENT).forEach(this::time);

    Stopwatch.Reading reading = stopwatch.read();
    assertThat(reading.count).isEqualTo(1001);
    assertThat(reading.totalNanos).isEqualTo(505_500);
    assertThat(reading.longestNanos).isEqualTo(5000);
    assertThat(reading.percentileNanos(99)).isEqualTo(990);
    assertThat(reading.percentileNanos(100)).isEqualTo(1000);
  }

  @Test
  void anOperationShowsAsRunningUntilItEnds() {
    stopwatch.begin();
    nowNanos += 700;
    Stopwatch.Reading during = stopwatch.read();
    stopwatch.end();
    nowNanos += 700;

    assertThat(during.runningNanos).isEqualTo(700);
    assertThat(during.count).isZero();
    assertThat(stopwatch.read().runningNanos).isZero();
  }

  private void time(long nanos) {
    stopwatch.begin();
    nowNanos += nanos;
    stopwatch.end();
  }
}
