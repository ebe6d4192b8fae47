package io.qcc.bench.compare;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The result of a comparison. The first line is QCC's. */
public record Outcome(String id, String work, List<Line> lines) {
  /** Sums up outcomes that have the same contenders. */
  public static Outcome geometricMean(String id, String work, List<Outcome> parts, double target) {
    List<Line> lines = new ArrayList<>();
    for (int i = 0; i < parts.get(0).lines.size(); i++) {
      int contender = i;
      List<Line> own = parts.stream().map(part -> part.lines.get(contender)).toList();
      double none = Double.NaN;
      lines.add(
          new Line(
              own.get(0).name,
              Spread.geometricMean(own.stream().map(Line::perSecond).toList()),
              Spread.geometricMean(own.stream().map(Line::ratio).toList()),
              i == 0 ? none : target,
              none,
              none,
              none,
              none));
    }
    return new Outcome(id, work, lines);
  }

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
