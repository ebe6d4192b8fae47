package io.qcc.micrometer;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.BaseUnits;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Registers meters that read some figures {@code F} of a source {@code S}. No function that a meter
 * keeps may refer to this object, or the meter would keep the source alive.
 */
record Meters<S, F>(MeterRegistry registry, Tags tags, S source, Function<S, F> figures) {
  <G> Meters<S, G> map(Function<F, G> part) {
    return new Meters<>(registry, tags, source, figures.andThen(part));
  }

  Meters<S, F> tagged(String key, String value) {
    return new Meters<>(registry, tags.and(key, value), source, figures);
  }

  void counter(String name, String description, ToDoubleFunction<F> count) {
    FunctionCounter.builder(vacated(name), source, reading(figures, count))
        .description(description)
        .tags(tags)
        .register(registry);
  }

  void gauge(String name, String description, ToDoubleFunction<F> value) {
    gaugeIn(null, name, description, value);
  }

  void bytes(String name, String description, ToDoubleFunction<F> value) {
    gaugeIn(BaseUnits.BYTES, name, description, value);
  }

  void time(String name, String description, Function<F, Duration> time) {
    TimeGauge.builder(vacated(name), source, NANOSECONDS, nanos(time))
        .description(description)
        .tags(tags)
        .register(registry);
  }

  void timer(String name, String description, ToLongFunction<F> count, Function<F, Duration> sum) {
    Function<S, F> read = figures;
    ToLongFunction<S> counted = from -> count.applyAsLong(read.apply(from));
    FunctionTimer.builder(vacated(name), source, counted, nanos(sum), NANOSECONDS)
        .description(description)
        .tags(tags)
        .register(registry);
  }

  private void gaugeIn(
      @Nullable String unit, String name, String description, ToDoubleFunction<F> value) {
    Gauge.builder(vacated(name), source, reading(figures, value))
        .description(description)
        .baseUnit(unit)
        .tags(tags)
        .register(registry);
  }

  /**
   * Removes the meter of this name and these tags, and returns the name. A registry would keep that
   * meter and ignore the new one, so a store that was reopened would go on showing its failure.
   */
  private String vacated(String name) {
    registry.removeByPreFilterId(new Meter.Id(name, tags, null, null, Meter.Type.OTHER));
    return name;
  }

  private ToDoubleFunction<S> nanos(Function<F, Duration> time) {
    return reading(figures.andThen(time), duration -> (double) duration.toNanos());
  }

  private static <S, F> ToDoubleFunction<S> reading(
      Function<S, F> read, ToDoubleFunction<F> value) {
    return from -> value.applyAsDouble(read.apply(from));
  }
}
