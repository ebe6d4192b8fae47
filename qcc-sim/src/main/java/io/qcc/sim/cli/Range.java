package io.qcc.sim.cli;

import java.math.BigDecimal;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/**
 * The converters of numeric arguments. Each refuses a bad argument with a sentence that gives the
 * range.
 */
final class Range {
  private static final int MAX_CHARS = 40;

  private Range() {}

  private static long whole(String text, long min, long max) {
    try {
      long value = Long.parseLong(text);
      if (value >= min && value <= max) {
        return value;
      }
    } catch (NumberFormatException e) {
      throw refusal(text, "a whole number", min, max);
    }
    throw refusal(text, "a whole number", min, max);
  }

  private static double decimal(String text, String min, String max) {
    try {
      double value = text.length() > MAX_CHARS ? Double.NaN : new BigDecimal(text).doubleValue();
      if (value >= Double.parseDouble(min) && value <= Double.parseDouble(max)) {
        return value;
      }
    } catch (NumberFormatException e) {
      throw refusal(text, "a number", min, max);
    }
    throw refusal(text, "a number", min, max);
  }

  private static TypeConversionException refusal(String text, String kind, Object min, Object max) {
    String shown = text.length() > MAX_CHARS ? text.substring(0, MAX_CHARS) + "..." : text;
    return new TypeConversionException(
        "'" + shown + "' is not " + kind + " from " + min + " to " + max);
  }

  static final class Workers implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return (int) whole(text, 1, 100_000);
    }
  }

  static final class PlatformThreads implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return (int) whole(text, 1, 4096);
    }
  }

  static final class Nodes implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return (int) whole(text, 1, 9);
    }
  }

  static final class Lines implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return (int) whole(text, 0, 1_000_000);
    }
  }

  static final class Rows implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return (int) whole(text, 1, 100_000_000);
    }
  }

  static final class Keys implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return (int) whole(text, 1, 1000);
    }
  }

  static final class Transactions implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return whole(text, 1, 1_000_000_000_000L);
    }
  }

  static final class Seed implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return whole(text, Long.MIN_VALUE, Long.MAX_VALUE);
    }
  }

  static final class Seconds implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return decimal(text, "0.001", "1000000");
    }
  }

  static final class UpToMillion implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return decimal(text, "0", "1000000");
    }
  }

  static final class Theta implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return decimal(text, "0", "1.5");
    }
  }

  static final class Share implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      return decimal(text, "0", "1");
    }
  }
}
