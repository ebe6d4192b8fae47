package io.qcc.bench.compare;

import java.util.List;

/** One side of a comparison. It is started, takes its turns, and uses no processor in between. */
public interface Contender {
  String name();

  /** Warms up. */
  Entrant start(Pace pace) throws Exception;

  /** A contender that has been started. */
  interface Entrant {
    void takeTurn() throws Exception;

    /** Returns a sample for each turn, or throws if the result is not valid. */
    List<Sample> finish() throws Exception;
  }
}
