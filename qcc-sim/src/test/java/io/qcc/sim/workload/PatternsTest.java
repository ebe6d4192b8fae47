package io.qcc.sim.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PatternsTest {
  @Test
  void zipfDrawsHaveTheKnownSharesAndFollowTheSeed() {
    int[] draws = draws();

    assertThat(share(draws, 1)).isCloseTo(0.129, within(0.002));
    assertThat(share(draws, 10)).isCloseTo(0.382, within(0.002));
    assertThat(Arrays.equals(draws, draws())).isTrue();
  }

  @Test
  void adjacentRowsAreMostlyFullRunsWithHalfWritten() {
    Consumer<Accesses> generator = new AdjacentRows(1000).newGenerator(new SplittableRandom(1));
    Accesses accesses = new Accesses(100, Work.NONE);
    double rows = 0;
    double writes = 0;
    for (int i = 0; i < 100_000; i++) {
      generator.accept(accesses);
      assertThat(accesses.row(accesses.size() - 1))
          .isEqualTo(accesses.row(0) + accesses.size() - 1)
          .isLessThan(1000);
      rows += accesses.size();
      writes += accesses.writeCount();
    }

    assertThat(rows / 100_000).isCloseTo((99 * 50 + 900 * 100) / 999.0, within(0.3));
    assertThat(writes / rows).isCloseTo(0.5, within(0.002));
  }

  private static int[] draws() {
    IntSupplier zipf = new ZipfRows(1000, 1, 0.99, 0).draws(new SplittableRandom(7));
    return IntStream.generate(zipf).limit(1_000_000).toArray();
  }

  private static double share(int[] draws, int hottest) {
    return IntStream.of(draws).filter(row -> row < hottest).count() / (double) draws.length;
  }
}
