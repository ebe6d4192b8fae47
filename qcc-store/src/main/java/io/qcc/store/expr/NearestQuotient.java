package io.qcc.store.expr;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.stream.LongStream;

/**
 * Divides exact numbers with a single rounding, to the nearest double and on a tie to the even one.
 * Dividing their doubles would round three times, and make 4.35 / 10 less than 0.435.
 *
 * <p>Where the operands are too long for a double, the quotient is computed to more bits than a
 * double has, and its last bit is set if there is a remainder. That <i>sticky bit</i> tells a tie
 * from a number just above one.
 */
final class NearestQuotient {
  private static final int SIGNIFICAND_BITS = 53;

  /** The exponent of {@link Double#MIN_VALUE}. */
  private static final int LEAST_EXPONENT = Double.MIN_EXPONENT - (SIGNIFICAND_BITS - 1);

  private static final long[] POWERS_OF_TEN =
      LongStream.iterate(1, power -> 10 * power).limit(19).toArray();

  /** Stands for a product that a long cannot hold. */
  private static final long TOO_LONG = Long.MIN_VALUE;

  private NearestQuotient() {}

  static double of(long dividend, int dividendScale, long divisor, int divisorScale) {
    long left = timesPowerOfTen(dividend, divisorScale - dividendScale);
    long right = timesPowerOfTen(divisor, dividendScale - divisorScale);
    if (left == TOO_LONG || right == TOO_LONG) {
      return ofLongDecimals(
          BigDecimal.valueOf(dividend, dividendScale), BigDecimal.valueOf(divisor, divisorScale));
    } else if (left == 0) {
      return 0;
    } else if ((Math.abs(left) | Math.abs(right)) >>> SIGNIFICAND_BITS == 0) {
      return (double) left / (double) right; // Both convert exactly.
    }
    double magnitude = ofPositive(Math.abs(left), Math.abs(right));
    return (left ^ right) < 0 ? -magnitude : magnitude;
  }

  static double of(BigDecimal dividend, BigDecimal divisor) {
    return isShort(dividend) && isShort(divisor)
        ? of(unscaled(dividend), dividend.scale(), unscaled(divisor), divisor.scale())
        : ofLongDecimals(dividend, divisor);
  }

  private static boolean isShort(BigDecimal number) {
    return number.precision() < POWERS_OF_TEN.length;
  }

  private static long unscaled(BigDecimal number) {
    return number.scaleByPowerOfTen(number.scale()).longValue();
  }

  /** An exponent below zero leaves the value as it is. */
  private static long timesPowerOfTen(long value, int exponent) {
    if (exponent <= 0) {
      return value;
    } else if (exponent >= POWERS_OF_TEN.length) {
      return TOO_LONG;
    }
    long low = value * POWERS_OF_TEN[exponent];
    return Math.multiplyHigh(value, POWERS_OF_TEN[exponent]) == low >> 63 ? low : TOO_LONG;
  }

  /** Long division, by as many bits at a time as the remainder and the quotient have room for. */
  private static double ofPositive(long dividend, long divisor) {
    long quotient = dividend / divisor;
    long remainder = dividend % divisor;
    int exponent = 0;
    while (remainder != 0 && quotient >>> (SIGNIFICAND_BITS + 1) == 0) {
      int bits = Long.numberOfLeadingZeros(quotient | remainder) - 1;
      if (bits > 0) {
        quotient = (quotient << bits) + (remainder << bits) / divisor;
        remainder = (remainder << bits) % divisor;
        exponent -= bits;
      } else {
        // Twice the remainder would overflow, so it is certainly more than the divisor.
        quotient = 2 * quotient + 1;
        remainder -= divisor - remainder;
        exponent--;
      }
    }
    return Math.scalb((double) (quotient | Long.signum(remainder)), exponent);
  }

  private static double ofLongDecimals(BigDecimal dividend, BigDecimal divisor) {
    if (dividend.signum() == 0) {
      return 0;
    }
    int scale = Math.max(dividend.scale(), divisor.scale());
    BigInteger left = dividend.setScale(scale).unscaledValue().abs();
    BigInteger right = divisor.setScale(scale).unscaledValue().abs();
    int exponent = left.bitLength() - right.bitLength() - (SIGNIFICAND_BITS + 2);
    // A subnormal double has fewer bits, so the quotient is cut two bits below its last.
    exponent = Math.max(exponent, LEAST_EXPONENT - 2);
    BigInteger[] division =
        left.shiftLeft(Math.max(0, -exponent))
            .divideAndRemainder(right.shiftLeft(Math.max(0, exponent)));
    long bits = division[0].longValueExact() | division[1].signum();
    if (bits >>> (SIGNIFICAND_BITS + 1) == 0) {
      bits = (bits + 1 + (bits >> 2 & 1)) & -4L; // This rounds the two bits away, a tie to even.
    }
    return dividend.signum() * divisor.signum() * Math.scalb((double) bits, exponent);
  }
}
