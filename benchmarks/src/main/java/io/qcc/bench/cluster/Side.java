package io.qcc.bench.cluster;

import io.qcc.bench.compare.Contender;
import io.qcc.bench.compare.Pace;
import io.qcc.bench.compare.Sample;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A contender whose work runs in other processes. */
record Side(String name, Opener opener) implements Contender {
  /** Sets up and warms up. */
  interface Opener {
    Run open(Pace pace) throws Exception;
  }

  /** Measures one turn. */
  interface Turn {
    Sample take(Duration time) throws Exception;
  }

  /**
   * A side that is warm.
   *
   * @param end throws if the result is not valid
   */
  record Run(Turn turn, AutoCloseable end) {}

  @Override
  public Entrant start(Pace pace) throws Exception {
    Run run = opener.open(pace);
    List<Sample> samples = new ArrayList<>();
    return new Entrant() {
      @Override
      public void takeTurn() throws Exception {
        samples.add(run.turn.take(pace.turn()));
      }

      @Override
      public List<Sample> finish() throws Exception {
        run.end.close();
        return samples;
      }
    };
  }
}
