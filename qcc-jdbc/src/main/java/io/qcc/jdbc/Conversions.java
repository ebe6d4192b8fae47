package io.qcc.jdbc;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Pattern;

/** Converts a value of the store's, which is not null, to a number, a text or another class. */
final class Conversions {
  /** The store's limit. It keeps a text such as 1e999999999 from being written out. */
  private static final int MAX_DIGITS = ColumnType.NUMERIC.precision;

  private static final Pattern NOT_FINITE = Pattern.compile("NaN|-?Infinity");
  private static final Pattern UUID_TEXT =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  private Conversions() {}

  /** Drops any fraction, as a cast in Java does, but never wraps around. */
  static long toWhole(Object value, long min, long max) throws SQLException {
    long whole;
    if (value instanceof Long number) {
      whole = number;
    } else {
      BigInteger big = toDecimal(value).toBigInteger();
      if (big.bitLength() >= Long.SIZE) {
        throw outOfRange(value);
      }
      whole = big.longValue();
    }
    if (whole < min || whole > max) {
      throw outOfRange(value);
    }
    return whole;
  }

  static BigDecimal toDecimal(Object value) throws SQLException {
    if (value instanceof BigDecimal number) {
      return bounded(number);
    } else if (value instanceof Double number) {
      if (!Double.isFinite(number)) {
        throw outOfRange(value);
      }
      return BigDecimal.valueOf(number);
    } else if (value instanceof Number number) {
      return BigDecimal.valueOf(number.longValue());
    } else if (value instanceof Boolean truth) {
      return truth ? BigDecimal.ONE : BigDecimal.ZERO;
    } else if (value instanceof String text && text.length() <= 3 * MAX_DIGITS) {
      try {
        return bounded(new BigDecimal(text.strip()));
      } catch (NumberFormatException e) {
        throw Failures.of("22P02", Failures.shown(text) + " is not a number", e);
      }
    }
    throw mismatch(value, "a number");
  }

  static BigDecimal toDecimal(Object value, int scale) throws SQLException {
    if (scale < 0 || scale > MAX_DIGITS) {
      throw Failures.invalidArgument("A scale must be from 0 to " + MAX_DIGITS + ", not " + scale);
    }
    return toDecimal(value).setScale(scale, RoundingMode.HALF_UP);
  }

  static double toDouble(Object value) throws SQLException {
    if (value instanceof Double number) {
      return number;
    } else if (value instanceof String text && NOT_FINITE.matcher(text).matches()) {
      return Double.parseDouble(text);
    }
    double number = value instanceof Long whole ? (double) whole : toDecimal(value).doubleValue();
    if (Double.isInfinite(number)) {
      throw outOfRange(value);
    }
    return number;
  }

  static float toFloat(Object value) throws SQLException {
    double wide = toDouble(value);
    if (Double.isFinite(wide) && Float.isInfinite((float) wide)) {
      throw outOfRange(value);
    }
    return (float) wide;
  }

  static boolean toBoolean(Object value) throws SQLException {
    if (value instanceof Boolean truth) {
      return truth;
    } else if (value instanceof Number) {
      return toDecimal(value).signum() != 0;
    }
    return switch (value instanceof String text ? text.strip().toLowerCase(Locale.ROOT) : "") {
      case "true", "1" -> true;
      case "false", "0" -> false;
      default -> throw mismatch(value, "a boolean");
    };
  }

  /** Returns the text that a CAST to VARCHAR gives. */
  static String toText(Object value) throws SQLException {
    if (value instanceof String text) {
      return text;
    } else if (value instanceof BigDecimal number) {
      return bounded(number).toPlainString();
    } else if (value instanceof byte[] bytes) {
      return "\\x" + HexFormat.of().formatHex(bytes);
    } else if (value instanceof LocalDateTime time) {
      return TimeConversions.toText(time);
    } else if (value instanceof Instant) {
      return TimeConversions.toText(TimeConversions.toLocal(value)) + "+00";
    }
    return value.toString();
  }

  static byte[] toBytes(Object value) throws SQLException {
    if (value instanceof byte[] bytes) {
      return bytes.clone();
    } else if (value instanceof String text) {
      return text.getBytes(StandardCharsets.UTF_8);
    } else if (value instanceof UUID uuid) {
      return HexFormat.of().parseHex(uuid.toString().replace("-", ""));
    }
    throw mismatch(value, "bytes");
  }

  static UUID toUuid(Object value) throws SQLException {
    if (value instanceof UUID uuid) {
      return uuid;
    } else if (value instanceof String text && UUID_TEXT.matcher(text).matches()) {
      return UUID.fromString(text);
    }
    throw mismatch(value, "a UUID");
  }

  static SQLException mismatch(Object value, String wanted) {
    return Failures.of(
        value instanceof String ? "22P02" : "22018",
        Failures.shown(value) + " cannot be converted to " + wanted);
  }

  private static BigDecimal bounded(BigDecimal number) throws SQLException {
    if (Math.abs((long) number.scale()) > 2L * MAX_DIGITS) {
      throw outOfRange(number);
    }
    return number;
  }

  private static SQLException outOfRange(Object value) {
    return Failures.of(
        "22003", Failures.shown(value) + " is out of range for the type that was asked for");
  }
}
