package io.qcc.engine;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import java.util.stream.LongStream;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;
import org.openjdk.jcstress.infra.results.I_Result;

/** Two transactions that name their keys in opposite orders. Unlisted outcomes are forbidden. */
public final class SerializabilityStress {
  private SerializabilityStress() {}

  @JCStressTest
  @State
  @Outcome(id = "2, 2", expect = ACCEPTABLE)
  public static class LostUpdate extends Raced {
    @Actor
    void forward() {
      scheduler.run(Keys.writing(keyX, keyY), this::increment);
    }

    @Actor
    void backward() {
      scheduler.run(Keys.writing(keyY, keyX), this::increment);
    }

    @Arbiter
    void total(II_Result result) {
      result.r1 = valueX;
      result.r2 = valueY;
    }

    private void increment() {
      valueX++;
      valueY++;
    }
  }

  @JCStressTest
  @State
  @Outcome(
      id = {"1, 2", "2, 1"},
      expect = ACCEPTABLE)
  public static class WriteSkew extends Raced {
    @Actor
    void forward(II_Result result) {
      scheduler.run(Keys.reading(keyX).write(keyY), () -> valueY = valueX + 1);
      result.r2 = valueY;
    }

    @Actor
    void backward(II_Result result) {
      scheduler.run(Keys.reading(keyY).write(keyX), () -> valueX = valueY + 1);
      result.r1 = valueX;
    }
  }

  @JCStressTest
  @State
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE)
  public static class TornRead extends Raced {
    @Actor
    void writer() {
      scheduler.run(
          Keys.writing(keyX, keyY),
          () -> {
            valueX = 1;
            valueY = 1;
          });
    }

    @Actor
    void reader(II_Result result) {
      scheduler.run(
          Keys.reading(keyY, keyX),
          () -> {
            result.r2 = valueY;
            result.r1 = valueX;
          });
    }
  }

  /**
   * One transaction names a range of keys, and the other a single key within it. They must exclude
   * each other.
   */
  @JCStressTest
  @State
  @Outcome(id = "2", expect = ACCEPTABLE)
  public static class RangeAgainstKey extends Raced {
    private static final Scheduler WIDE = Qcc.create();

    private final long first = keyX % 2048 * 8;

    @Actor
    void range() {
      WIDE.run(
          Keys.create().writeAll(LongStream.range(first, first + 8).toArray()), () -> valueX++);
    }

    @Actor
    void key() {
      WIDE.run(Keys.writing(first + 7), () -> valueX++);
    }

    @Arbiter
    void total(I_Result result) {
      result.r1 = valueX;
    }
  }

  /** Write skew with the reads undeclared. The run fails unless this is caught. */
  @JCStressTest
  @State
  @Outcome(
      id = {"1, 2", "2, 1"},
      expect = ACCEPTABLE)
  @Outcome(id = "1, 1", expect = Expect.ACCEPTABLE_INTERESTING)
  public static class SkewCanary extends Raced {
    @Actor
    void forward(II_Result result) {
      scheduler.run(Keys.writing(keyY), () -> valueY = slowly(valueX) + 1);
      result.r2 = valueY;
    }

    @Actor
    void backward(II_Result result) {
      scheduler.run(Keys.writing(keyX), () -> valueX = slowly(valueY) + 1);
      result.r1 = valueX;
    }

    private static int slowly(int value) {
      Thread.yield();
      return value;
    }
  }
}
