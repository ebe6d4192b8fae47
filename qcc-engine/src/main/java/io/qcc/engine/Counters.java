package io.qcc.engine;

import io.qcc.api.Stats;
import java.util.concurrent.atomic.LongAdder;

/** A scheduler's counters. They are striped, so that threads do not contend for them. */
final class Counters {
  /**
   * The turns of claims that had no lane. The other turns are counted in {@link Lanes}, which is
   * cheaper.
   */
  final LongAdder turnsWithoutLane = new LongAdder();

  final LongAdder waits = new LongAdder();
  final LongAdder overtakes = new LongAdder();
  final LongAdder timeouts = new LongAdder();
  private final LongAdder interrupts = new LongAdder();
  final LongAdder holdBacks = new LongAdder();

  /**
   * Counts a wait that ended before the turn came. If the thread is interrupted, this counts an
   * interrupt and throws. Otherwise it counts a time-out.
   */
  void countGivingUp() throws InterruptedException {
    if (Thread.interrupted()) {
      interrupts.increment();
      throw new InterruptedException("Interrupted while waiting for keys");
    }
    timeouts.increment();
  }

  Stats read(Lanes lanes) {
    return new Counts(
        lanes.turns() + turnsWithoutLane.sum(),
        waits.sum(),
        overtakes.sum(),
        timeouts.sum(),
        interrupts.sum(),
        holdBacks.sum());
  }

  record Counts(
      long transactions, long waits, long overtakes, long timeouts, long interrupts, long holdBacks)
      implements Stats {}
}
