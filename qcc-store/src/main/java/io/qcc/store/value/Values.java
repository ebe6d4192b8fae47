package io.qcc.store.value;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Compares and converts values. They are of the classes that {@link Type} names, but that {@link
 * Bytes} stands for a {@code byte[]}.
 */
public final class Values {
  private static final DateTimeFormatter TIME =
      new DateTimeFormatterBuilder()
          .appendPattern(" HH:mm:ss")
          .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
          .toFormatter(Locale.ROOT);

  private static final DateTimeFormatter DAY =
      DateTimeFormatter.ofPattern("uuuu-M-d", Locale.ROOT).withResolverStyle(ResolverStyle.STRICT);

  /** A time of day, and the offset from UTC that ends it. */
  private static final Pattern ZONED =
      Pattern.compile("([^T ]+[T ][\\d:.]+) ?(?:(?i:Z|UTC|GMT)|([-+]\\d\\d?(?::?\\d\\d){0,2}))");

  private Values() {}

  /** Returns the class of a type's values. */
  public static Class<?> classOf(Type type) {
    return switch (type.kind()) {
      case INTEGER -> Long.class;
      case DECIMAL, NUMERIC -> BigDecimal.class;
      case DOUBLE -> Double.class;
      case BOOLEAN -> Boolean.class;
      case STRING -> String.class;
      case DATE -> LocalDate.class;
      case TIMESTAMP -> LocalDateTime.class;
      case TIMESTAMPTZ -> Instant.class;
      case UUID -> UUID.class;
      case BYTES -> Bytes.class;
    };
  }

  /** Returns a value as a user gets it, which for bytes is an array of the user's own. */
  public static @Nullable Object forUser(@Nullable Object value) {
    return value instanceof Bytes bytes ? bytes.toArray() : value;
  }

  /**
   * Compares two values. Strings are ordered by their code points, UUIDs and bytes as unsigned, and
   * NULL is the greatest.
   */
  @SuppressWarnings("unchecked")
  public static int compare(@Nullable Object left, @Nullable Object right) {
    if (left == null || right == null) {
      return Boolean.compare(left == null, right == null);
    } else if (left instanceof String text) {
      return text.equals(right) ? 0 : compareText(text, (String) right);
    } else if (left instanceof UUID id) {
      return Uuids.compare(id, (UUID) right);
    } else if (left.getClass() == right.getClass() && !(left instanceof Double)) {
      return ((Comparable<Object>) left).compareTo(right);
    } else if (left instanceof Double || right instanceof Double) {
      return Double.compare(
          ((Number) left).doubleValue() + 0.0, ((Number) right).doubleValue() + 0.0);
    }
    return Cells.exact((Number) left).compareTo(Cells.exact((Number) right));
  }

  /**
   * Returns a value's key for a hash table, in which different forms of a number, such as 1 and 1.0
   * as decimals, are equal.
   */
  public static @Nullable Object key(@Nullable Object value) {
    if (value instanceof BigDecimal number) {
      BigDecimal normal = Cells.normal(number);
      return normal.scale() == 0 && normal.toBigInteger().bitLength() < Long.SIZE
          ? (Object) normal.longValue()
          : normal;
    }
    return value instanceof Double number ? (Object) (number + 0.0) : value;
  }

  /** Returns a numeric in the form in which it is stored, and any other value as it is. */
  public static @Nullable Object normal(@Nullable Object value) {
    return value instanceof BigDecimal number ? Cells.normal(number) : value;
  }

  /** Returns a value as it is printed: numbers in full, dates in ISO form, and bytes in hex. */
  public static String text(Object value) {
    if (value instanceof LocalDateTime time) {
      return time.toLocalDate() + TIME.format(time);
    } else if (value instanceof Instant time) {
      return text(toTime(time)) + "+00";
    } else if (value instanceof byte[] array) {
      return Bytes.toString(array);
    }
    return value instanceof BigDecimal number ? number.toPlainString() : value.toString();
  }

  /** Converts a value as SQL's CAST does, which rounds a number and parses a string. */
  public static Object cast(Object value, Type type) {
    if (value instanceof Long whole && type.kind() == Type.Kind.INTEGER && whole != Cells.NULL) {
      return whole;
    }
    try {
      return switch (type.kind()) {
        case STRING -> text(value);
        case DOUBLE ->
            value instanceof Number number ? (Object) number.doubleValue() : toDouble(value);
        case BOOLEAN -> toBoolean(value);
        case DATE -> toTime(value).toLocalDate();
        case TIMESTAMP -> toTime(value).truncatedTo(ChronoUnit.MICROS);
        case TIMESTAMPTZ -> fitted(toInstant(value), type);
        case UUID -> toUuid(value);
        case BYTES -> toBytes(value);
        case NUMERIC -> toExact(value);
        case INTEGER, DECIMAL ->
            fitted(toExact(value).setScale(type.scale(), RoundingMode.HALF_UP), type);
      };
    } catch (IllegalArgumentException
        | ArithmeticException
        | ClassCastException
        | DateTimeException e) {
      throw castFailure(value, type, e);
    }
  }

  /** Whether a type is DATE, TIMESTAMP or TIMESTAMPTZ, which convert to each other in UTC. */
  public static boolean isTime(Type type) {
    return switch (type.kind()) {
      case DATE, TIMESTAMP, TIMESTAMPTZ -> true;
      case INTEGER, DECIMAL, NUMERIC, DOUBLE, BOOLEAN, STRING, UUID, BYTES -> false;
    };
  }

  private static RuntimeException castFailure(Object value, Type type, RuntimeException cause) {
    boolean tooLong = type.equals(Type.BYTES) && cause instanceof InvalidRequestException;
    return tooLong
        ? cause
        : refusalOf(value, type).causedBy(cause, Cells.shown(value) + " cannot be cast to " + type);
  }

  private static Refusal refusalOf(Object value, Type type) {
    if (value instanceof String) {
      return isTime(type) ? Refusal.INVALID_DATETIME : Refusal.INVALID_TEXT;
    }
    return type.equals(Type.TIMESTAMPTZ) && value instanceof Temporal
        ? Refusal.DATETIME_OUT_OF_RANGE
        : Cells.refusalOf(value, type);
  }

  /** Returns a date's start, a timestamp, an instant's time in UTC, or what a string says. */
  public static LocalDateTime toTime(Object value) {
    if (value instanceof String text) {
      String[] parts = text.strip().split("[T ]", 2);
      return LocalDate.parse(parts[0], DAY)
          .atTime(
              parts.length == 1
                  ? LocalTime.MIDNIGHT
                  : LocalTime.parse(parts[1].replaceFirst("Z$", "")));
    } else if (value instanceof Instant instant) {
      return LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
    }
    return value instanceof LocalDate date ? date.atStartOfDay() : (LocalDateTime) value;
  }

  /** Estimates the bytes of heap that a row of values takes. */
  public static long bytesOf(@Nullable Object[] row) {
    long bytes = 32;
    for (Object value : row) {
      if (value instanceof String || value instanceof Bytes) {
        bytes += ObjectCodec.heapBytes(value);
      } else {
        bytes += value instanceof Long ? 32 : 64;
      }
    }
    return bytes;
  }

  /** Returns a value as a column of the type would hold it, or throws if that could not. */
  private static Object fitted(Object value, Type type) {
    return Objects.requireNonNull(Cells.toValue(type, Cells.toCell(type, value)));
  }

  /** A time that names no offset is in UTC. */
  private static Instant toInstant(Object value) {
    if (value instanceof Instant instant) {
      return instant;
    } else if (value instanceof String text) {
      Matcher zoned = ZONED.matcher(text.strip());
      if (zoned.matches()) {
        String offset = Objects.requireNonNullElse(zoned.group(2), "Z");
        return toTime(zoned.group(1)).toInstant(ZoneOffset.of(offset));
      }
    }
    return toTime(value).toInstant(ZoneOffset.UTC);
  }

  private static UUID toUuid(Object value) {
    return value instanceof String text ? Uuids.parse(text) : (UUID) value;
  }

  private static Bytes toBytes(Object value) {
    return value instanceof String text ? Bytes.parse(text) : (Bytes) value;
  }

  private static Object toDouble(Object value) {
    return value instanceof String text && text.matches("\\s*(NaN|-?Infinity)\\s*")
        ? Double.parseDouble(text)
        : toExact(value).doubleValue();
  }

  private static boolean toBoolean(Object value) {
    if (value instanceof String text && text.strip().matches("(?i)true|false")) {
      return Boolean.parseBoolean(text.strip());
    }
    return toExact(value).signum() != 0;
  }

  private static BigDecimal toExact(Object value) {
    if (value instanceof Boolean truth) {
      return truth ? BigDecimal.ONE : BigDecimal.ZERO;
    } else if (value instanceof String text && text.length() > 2 * Cells.MAX_DIGITS) {
      throw new ArithmeticException("too long");
    }
    BigDecimal number =
        value instanceof String text ? new BigDecimal(text.strip()) : Cells.exact((Number) value);
    BigDecimal normal = Cells.normal(number);
    return number.scale() < 0 || number.scale() > Cells.MAX_DIGITS ? normal : number;
  }

  private static int compareText(String left, String right) {
    int length = Math.min(left.length(), right.length());
    for (int i = 0; i < length; i++) {
      if (left.charAt(i) != right.charAt(i)) {
        return Integer.compare(left.codePointAt(i), right.codePointAt(i));
      }
    }
    return left.length() - right.length();
  }
}
