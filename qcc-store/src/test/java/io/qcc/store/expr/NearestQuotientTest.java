package io.qcc.store.expr;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Random;
import org.junit.jupiter.api.Test;

class NearestQuotientTest {
  private static final long SEED = 18;
  private static final BigDecimal HALF = new BigDecimal("0.5");

  private final Random random = new Random(SEED);

  @Test
  void noDoubleIsNearerToAQuotientOfDecimals() {
    for (int i = 0; i < 30_000; i++) {
      long dividend = random.nextLong() >> (random.nextBoolean() ? 0 : random.nextInt(64));
      long divisor = random.nextLong() >> (random.nextBoolean() ? 0 : random.nextInt(64)) | 1;
      int dividendScale = random.nextBoolean() ? 2 : random.nextInt(19);
      int divisorScale = random.nextBoolean() ? 2 : random.nextInt(19);
      BigDecimal left = BigDecimal.valueOf(dividend, dividendScale);
      BigDecimal right = BigDecimal.valueOf(divisor, divisorScale);
      double quotient = Arithmetic.quotient(dividend, dividendScale, divisor, divisorScale);
      assertNearest(quotient, left, right);
      assertThat(Arithmetic.quotient(left, right)).isEqualTo(quotient);
    }
  }

  @Test
  void noDoubleIsNearerToAQuotientOfNumerics() {
    for (int i = 0; i < 3000; i++) {
      BigDecimal left = new BigDecimal(new BigInteger(200, random), 280 + random.nextInt(50));
      BigDecimal right = new BigDecimal(new BigInteger(200, random).negate());
      assertNearest(Arithmetic.quotient(left, right), left, right);
      assertNearest(Arithmetic.quotient(right, right.add(left)), right, right.add(left));
    }
  }

  @Test
  void aTieGoesToTheEvenDoubleAndANumberJustAboveItDoesNot() {
    long tie = (1L << 53) + 1;
    assertThat(Arithmetic.quotient(3 * tie, 0, 3, 0)).isEqualTo(0x1p53);
    assertThat(Arithmetic.quotient(1000 * tie + 1, 0, 1000, 0)).isEqualTo(0x1p53 + 2);
    BigDecimal least = new BigDecimal(Double.MIN_VALUE);
    assertThat(Arithmetic.quotient(least, BigDecimal.valueOf(2))).isZero();
    assertThat(Arithmetic.quotient(least, new BigDecimal("1.999"))).isEqualTo(Double.MIN_VALUE);
    assertThat(Arithmetic.quotient(least.multiply(BigDecimal.valueOf(3)), BigDecimal.valueOf(2)))
        .isEqualTo(2 * Double.MIN_VALUE);
    assertThat(Arithmetic.quotient(BigDecimal.ONE, least)).isInfinite();
  }

  /** The exact quotient lies between the midpoints to the two neighbours. */
  private static void assertNearest(double quotient, BigDecimal left, BigDecimal right) {
    BigDecimal value = new BigDecimal(quotient);
    BigDecimal below = value.add(new BigDecimal(Math.nextDown(quotient))).multiply(HALF);
    BigDecimal above = value.add(new BigDecimal(Math.nextUp(quotient))).multiply(HALF);
    assertThat(right.signum() < 0 ? left.negate() : left)
        .as("seed %d: %s / %s gave %s", SEED, left, right, quotient)
        .isBetween(below.multiply(right.abs()), above.multiply(right.abs()));
  }
}
