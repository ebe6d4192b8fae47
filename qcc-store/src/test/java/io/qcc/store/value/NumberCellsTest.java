package io.qcc.store.value;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class NumberCellsTest {
  private static final long SEED = 18;

  @Test
  void doublesAtAndBesideAnEdgeAreRoundedAsTheyPrint() {
    Random random = new Random(SEED);
    for (int i = 0; i < 30_000; i++) {
      int scale = random.nextInt(19);
      long halves = random.nextLong() >> random.nextInt(24, 64);
      double edge = Double.parseDouble(5 * halves + "e-" + (scale + 1));
      double value = edge + random.nextInt(-1, 2) * Math.ulp(edge);
      for (RoundingMode mode : List.of(RoundingMode.HALF_UP, RoundingMode.DOWN)) {
        assertThat(BigDecimal.valueOf(NumberCells.roundAsPrinted(value, scale, mode), scale))
            .as("seed %d: %s %s", SEED, value, mode)
            .isEqualTo(BigDecimal.valueOf(value).setScale(scale, mode));
      }
    }
  }
}
