package io.qcc.epoch;

/** Cuts every grace period short. The checks of correctness must catch it. */
final class BlindRegistry extends ReaderRegistry {
  static EpochDomain domain() {
    return new EpochDomain(EpochDomain.builder(), new BlindRegistry());
  }

  @Override
  long oldestEpoch(long limit) {
    return limit;
  }
}
