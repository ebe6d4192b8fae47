package io.qcc.epoch;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.I_Result;

/** Entering against advancing the epoch. The result is 1 if the reader saw a freed value. */
public final class EnteringStress {
  private static final EpochDomain SOUND = EpochDomain.create();
  private static final EpochDomain CUT_SHORT =
      new EpochDomain(
          EpochDomain.builder(),
          new ReaderRegistry() {
            @Override
            long oldestEpoch(long limit) {
              return limit;
            }
          });

  private EnteringStress() {}

  @JCStressTest
  @State
  @Outcome(id = "0", expect = ACCEPTABLE)
  public static class AgainstAdvancing extends Replaced {
    @Actor
    void reader(I_Result result) {
      result.r1 = read(SOUND, () -> {});
    }

    @Actor
    void writer() {
      replace(SOUND);
    }
  }

  @JCStressTest
  @State
  @Outcome(id = "0", expect = ACCEPTABLE)
  @Outcome(id = "1", expect = Expect.ACCEPTABLE_INTERESTING)
  public static class CutShortCanary extends Replaced {
    @Actor
    void reader(I_Result result) {
      result.r1 = read(CUT_SHORT, Thread::yield);
    }

    @Actor
    void writer() {
      replace(CUT_SHORT);
    }
  }

  static class Replaced {
    private volatile int[] current = {0};

    int read(EpochDomain domain, Runnable pause) {
      try (Guard guard = domain.enter()) {
        int[] value = current;
        pause.run();
        return value[0];
      }
    }

    void replace(EpochDomain domain) {
      int[] old = current;
      current = new int[1];
      domain.synchronize();
      old[0] = 1;
    }
  }
}
