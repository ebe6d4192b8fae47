package io.qcc.epoch;

/** Cuts every grace period short. The checks of correctness must catch it. */
final class BlindSlots extends Slots {
  static EpochDomain domain() {
    return new EpochDomain(EpochDomain.builder(), new BlindSlots());
  }

  @Override
  long oldestEpoch(long limit) {
    return limit;
  }
}
