package io.qcc.bench.compare;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** The median of some figures, and the least and the greatest. */
public record Spread(double median, double min, double max) {
  static Spread of(DoubleStream figures) {
    double[] sorted = figures.sorted().toArray();
    int last = sorted.length - 1;
    return new Spread((sorted[last / 2] + sorted[(last + 1) / 2]) / 2, sorted[0], sorted[last]);
  }

  static Spread geometricMean(List<Spread> spreads) {
    return new Spread(
        mean(spreads, Spread::median), mean(spreads, Spread::min), mean(spreads, Spread::max));
  }

  private static double mean(List<Spread> spreads, ToDoubleFunction<Spread> figure) {
    return Math.exp(spreads.stream().mapToDouble(figure).map(Math::log).average().orElseThrow());
  }
}
