package io.qcc.sim.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class PausesTest {
  @Test
  void onlyTheFirstCallSentAfterTheDeathEndsAPause() {
    Pauses pauses = new Pauses();
    pauses.begin(100, 110);
    pauses.onAcknowledgement(105, 120);
    assertThat(pauses.isPaused()).isTrue();
    pauses.onAcknowledgement(120, 900);
    pauses.onAcknowledgement(130, 950);
    assertThat(pauses.ended()).containsExactly(Duration.ofNanos(800));
  }
}
