package io.qcc.bench.compare;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The result of a comparison. The first line is QCC's. */
public record Outcome(String id, String work, List<Line> lines) {
  /**
   * One contender.
   *
   * @param ratio the first contender's throughput over this one's, turn by turn
   * @param target the ratio to reach, or NaN
   */
  public record Line(
      String name,
      Spread perSecond,
      Spread ratio,
      double target,
      double p50Micros,
      double p99Micros,
      double abortsEach,
      double bytesEach) {
    static Line of(String name, List<Sample> own, List<Sample> subject, double target) {
      DoubleStream ratios =
          IntStream.range(0, own.size())
              .mapToDouble(turn -> subject.get(turn).perSecond() / own.get(turn).perSecond());
      return new Line(
          name,
          spread(own, Sample::perSecond),
          Spread.of(ratios),
          target,
          spread(own, Sample::p50Micros).median(),
          spread(own, Sample::p99Micros).median(),
          spread(own, Sample::abortsEach).median(),
          spread(own, Sample::bytesEach).median());
    }

    private static Spread spread(List<Sample> samples, ToDoubleFunction<Sample> figure) {
      return Spread.of(samples.stream().mapToDouble(figure));
    }
  }
}
