package io.qcc.sim.cluster;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Times each pause: from the kill of a leader to the first acknowledgement of a call that was sent
 * after its death. An answer that was under way by then says nothing about the next leader.
 */
final class Pauses {
  private final List<Duration> ended = new ArrayList<>();
  private long killNanos;
  private long deathNanos;

  /** Written under the monitor, which guards the rest. Callers read it first, to avoid that. */
  private volatile boolean paused;

  synchronized void begin(long killNanos, long deathNanos) {
    this.killNanos = killNanos;
    this.deathNanos = deathNanos;
    paused = true;
  }

  void onAcknowledgement(long sentNanos, long nowNanos) {
    if (paused) {
      synchronized (this) {
        if (paused && sentNanos - deathNanos >= 0) {
          ended.add(Duration.ofNanos(nowNanos - killNanos));
          paused = false;
        }
      }
    }
  }

  boolean isPaused() {
    return paused;
  }

  synchronized List<Duration> ended() {
    return List.copyOf(ended);
  }
}
