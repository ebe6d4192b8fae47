package io.qcc.store.value;

import io.qcc.store.schema.Type;
import java.util.stream.LongStream;

/** The powers of ten that a {@code long} holds. A double holds each of them exactly too. */
public final class PowersOfTen {
  private static final long[] POWERS =
      LongStream.iterate(1, power -> 10 * power).limit(Type.MAX_SCALE + 1).toArray();

  private PowersOfTen() {}

  /** The exponent is from 0 to {@link Type#MAX_SCALE}. */
  public static long of(int exponent) {
    return POWERS[exponent];
  }
}
