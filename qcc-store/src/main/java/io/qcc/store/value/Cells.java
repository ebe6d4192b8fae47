package io.qcc.store.value;

import io.qcc.api.keys.Labels;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Converts values to and from what a page holds. Strings, numerics, UUIDs and bytes are held as
 * objects. Any other value is a <i>cell</i>: a {@code long} that sorts as the value does, with the
 * least {@code long} for NULL.
 */
public final class Cells {
  /** The cell that stands for NULL. */
  public static final long NULL = Long.MIN_VALUE;

  public static final int MAX_STRING_CHARS = 1 << 18;
  public static final int MAX_DIGITS = 1000;
  public static final long MICROS_PER_DAY = 86_400_000_000L;
  private static final long MICROS = 1_000_000;
  private static final int MAX_SHOWN = 40;

  private Cells() {}

  public static boolean isObject(Type type) {
    return switch (type.kind()) {
      case STRING, NUMERIC, UUID, BYTES -> true;
      case INTEGER, DECIMAL, DOUBLE, BOOLEAN, DATE, TIMESTAMP, TIMESTAMPTZ -> false;
    };
  }

  /**
   * Returns a value's cell, or throws IllegalArgumentException if the value does not fit the type.
   * Only a double or a timestamp is rounded to fit.
   */
  public static long toCell(Type type, @Nullable Object value) {
    if (value == null) {
      return NULL;
    }
    try {
      long cell = convert(type, value);
      if (cell != NULL) {
        return cell;
      }
    } catch (ArithmeticException | ClassCastException | NumberFormatException e) {
      throw misfit(type, value);
    }
    throw misfit(type, value);
  }

  /** Does as {@link #toCell}, for the types that are held as objects. */
  public static @Nullable Object toObject(Type type, @Nullable Object value) {
    if (value == null) {
      return null;
    }
    try {
      return switch (ObjectCodec.ofType(type)) {
        case STRING -> checked((String) value);
        case NUMERIC -> normal(exact((Number) value));
        case UUID -> UUID.class.cast(value);
        case BYTES -> value instanceof byte[] array ? Bytes.copyOf(array) : (Bytes) value;
      };
    } catch (ArithmeticException | ClassCastException | NumberFormatException e) {
      throw misfit(type, value);
    }
  }

  public static @Nullable Object toValue(Type type, long cell) {
    if (cell == NULL) {
      return null;
    }
    return switch (type.kind()) {
      case DECIMAL -> BigDecimal.valueOf(cell, type.scale());
      case DOUBLE -> (Object) toDouble(cell);
      case BOOLEAN -> cell != 0;
      case DATE -> LocalDate.ofEpochDay(cell);
      case TIMESTAMP ->
          LocalDateTime.ofEpochSecond(
              Math.floorDiv(cell, MICROS),
              (int) Math.floorMod(cell, MICROS) * 1000,
              ZoneOffset.UTC);
      case TIMESTAMPTZ -> Instant.EPOCH.plus(cell, ChronoUnit.MICROS);
      case INTEGER -> (Object) cell;
      case STRING, NUMERIC, UUID, BYTES -> throw notACell(type);
    };
  }

  /**
   * Returns a double's cell, which sorts as the double does. Minus zero becomes zero, so that equal
   * values have equal cells.
   */
  public static long ofDouble(double value) {
    long bits = Double.doubleToLongBits(value + 0.0);
    return bits ^ (bits >> 63 & Long.MAX_VALUE);
  }

  public static double toDouble(long cell) {
    return Double.longBitsToDouble(cell ^ (cell >> 63 & Long.MAX_VALUE));
  }

  /**
   * Returns a number without trailing zeros after its point, so that equal numbers are equal
   * objects. It throws if there are too many digits.
   */
  public static BigDecimal normal(BigDecimal number) {
    BigDecimal stripped = number.stripTrailingZeros();
    if (stripped.precision() - (long) stripped.scale() > MAX_DIGITS
        || stripped.scale() > MAX_DIGITS) {
      throw new NumericOverflowException("A number has more than " + MAX_DIGITS + " digits");
    }
    return stripped.scale() < 0 ? stripped.setScale(0, RoundingMode.UNNECESSARY) : stripped;
  }

  public static BigDecimal exact(Number number) {
    if (number instanceof BigDecimal decimal) {
      return decimal;
    }
    return number instanceof Long || number instanceof Integer
        ? BigDecimal.valueOf(number.longValue())
        : new BigDecimal(number.toString());
  }

  /** Returns a value as a message shows it: short, and on one line, since messages go to logs. */
  public static String shown(@Nullable Object value) {
    String text = textOf(value);
    String shortened =
        text.codePoints().skip(MAX_SHOWN).findAny().isPresent()
            ? text.substring(0, text.offsetByCodePoints(0, MAX_SHOWN)) + "..."
            : text;
    return value instanceof String ? "'" + Labels.plain(shortened) + "'" : Labels.plain(shortened);
  }

  /** Does as {@code toString}, but gives the content of bytes, in a list too. */
  private static String textOf(@Nullable Object value) {
    if (value instanceof List<?> list) {
      return list.stream().limit(MAX_SHOWN).map(Cells::textOfScalar).toList().toString();
    }
    return textOfScalar(value);
  }

  private static String textOfScalar(@Nullable Object value) {
    return value instanceof byte[] array ? Bytes.toString(array) : Objects.toString(value, "NULL");
  }

  private static long convert(Type type, Object value) {
    return switch (type.kind()) {
      case INTEGER, DECIMAL ->
          value instanceof Long whole && type.scale() == 0
              ? whole
              : exact((Number) value).scaleByPowerOfTen(type.scale()).longValueExact();
      case DOUBLE -> ofDouble(((Number) value).doubleValue());
      case BOOLEAN -> (Boolean) value ? 1 : 0;
      case DATE -> ((LocalDate) value).toEpochDay();
      case TIMESTAMP -> micros(((LocalDateTime) value).toInstant(ZoneOffset.UTC));
      case TIMESTAMPTZ -> micros((Instant) value);
      case STRING, NUMERIC, UUID, BYTES -> throw notACell(type);
    };
  }

  private static long micros(Instant time) {
    long seconds = time.getEpochSecond();
    return Math.addExact(Math.multiplyExact(seconds, MICROS), time.getNano() / 1000);
  }

  private static String checked(String text) {
    if (text.length() > MAX_STRING_CHARS) {
      throw Refusal.STRING_TOO_LONG.of(
          "A string may have at most " + MAX_STRING_CHARS + " characters");
    }
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))
          && Character.isBmpCodePoint(text.codePointAt(i++))) {
        throw Refusal.INVALID_CHARACTER.of("A string holds half a surrogate pair");
      }
    }
    return text;
  }

  private static IllegalArgumentException misfit(Type type, Object value) {
    Refusal refusal = refusalOf(value, type);
    String message = shown(value) + " does not fit the type " + type;
    Class<?> needed = type.equals(Type.BYTES) ? byte[].class : Values.classOf(type);
    // The text of an OffsetDateTime, or of a String that holds a UUID, looks as if it should fit.
    return refusal.of(
        refusal == Refusal.TYPE_MISMATCH
            ? message
                + ": give a value of class "
                + needed.getSimpleName()
                + ", not "
                + value.getClass().getSimpleName()
            : message);
  }

  /** Tells a value of the right kind that is out of range from a value of the wrong kind. */
  static Refusal refusalOf(Object value, Type type) {
    return switch (type.kind()) {
      case INTEGER, DECIMAL, NUMERIC, DOUBLE ->
          value instanceof Number ? Refusal.NUMBER_OUT_OF_RANGE : Refusal.TYPE_MISMATCH;
      case TIMESTAMP ->
          value instanceof LocalDateTime ? Refusal.DATETIME_OUT_OF_RANGE : Refusal.TYPE_MISMATCH;
      case TIMESTAMPTZ ->
          value instanceof Instant ? Refusal.DATETIME_OUT_OF_RANGE : Refusal.TYPE_MISMATCH;
      case BOOLEAN, STRING, DATE, UUID, BYTES -> Refusal.TYPE_MISMATCH;
    };
  }

  private static AssertionError notACell(Type type) {
    return new AssertionError("A " + type + " is held as an object, and not as a cell");
  }
}
