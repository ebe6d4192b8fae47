package io.qcc.sim.run;

/** A listener that is told five times a second how far a run has come. */
@FunctionalInterface
public interface Progress {
  /** Both figures leave out the warm-up, and are zero during it. */
  void update(long committed, double fractionDone);
}
