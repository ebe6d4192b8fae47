package io.qcc.store.sql.nested;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Seeded choices. */
final class Dice {
  private final SplittableRandom random;

  Dice(long seed) {
    random = new SplittableRandom(seed);
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int odds) {
    return below(odds) == 0;
  }

  <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  String pick(String... choices) {
    return choices[below(choices.length)];
  }

  @SafeVarargs
  final String pick(Supplier<String>... choices) {
    return choices[below(choices.length)].get();
  }

  /** Returns from one to so many. */
  <T> List<T> some(int most, Supplier<T> one) {
    return Stream.generate(one).limit(1 + below(most)).toList();
  }
}
