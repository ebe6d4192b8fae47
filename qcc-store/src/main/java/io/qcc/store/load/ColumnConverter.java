package io.qcc.store.load;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Converts the fields of one of a file's columns to the values of a type. A field that does not fit
 * throws IllegalArgumentException, which {@link BatchConverter} catches.
 *
 * @param fieldIndex the index of the column in the file
 * @param guessed whether the type was inferred from a sample; a field that would have led to
 *     another type is then rejected, even if this type could hold it
 * @param alternative another notation that fits the sample too, or null; a field that means
 *     something else in it is rejected
 */
record ColumnConverter(
    int fieldIndex, Notation notation, Type type, boolean guessed, @Nullable Notation alternative) {
  /** Returns a field encoded as a cell, for a type whose values are stored in 64 bits. */
  long cell(char[] chars, int from, int to) {
    long cell = plainCell(chars, from, to);
    return cell != Cells.NULL
        ? cell
        : Cells.toCell(type, value(new String(chars, from, to - from)));
  }

  /** Reads the usual spelling of a value without allocating, or returns {@link Cells#NULL}. */
  private long plainCell(char[] chars, int from, int to) {
    char point = notation == Notation.POINT ? '.' : ',';
    return switch (type.kind()) {
      case INTEGER -> NumberParser.readPlain(chars, from, to, point, 0);
      case DECIMAL ->
          alternative == null
              ? NumberParser.readPlain(chars, from, to, point, type.scale())
              : Cells.NULL;
      case DOUBLE ->
          alternative == null ? NumberParser.readPlainDouble(chars, from, to, point) : Cells.NULL;
      case DATE -> DateParser.readPlain(chars, from, to);
      case TIMESTAMP, TIMESTAMPTZ -> DateParser.readPlainTime(chars, from, to);
      case BOOLEAN, STRING, NUMERIC, UUID, BYTES -> Cells.NULL;
    };
  }

  /** Returns the value of a field, for a type whose values are stored as objects. */
  @Nullable Object object(String text) {
    return Cells.toObject(type, type.equals(Type.STRING) ? text : value(text));
  }

  private @Nullable Object value(String field) {
    String text = field.strip();
    if (Notation.isMissing(text)) {
      return null;
    }
    Object value = notation.read(text);
    if (value == null
        || isAmbiguous(text, value)
        || (guessed && value instanceof BigDecimal number && !staysAsGuessed(number, text))) {
      throw new IllegalArgumentException(Cells.shown(field) + " does not fit the type " + type);
    }
    return ofOwnType(value);
  }

  /** Converts what a notation has read, where the type's values are of another class. */
  private Object ofOwnType(Object value) {
    return switch (type.kind()) {
      case TIMESTAMP -> Values.toTime(value);
      case TIMESTAMPTZ, UUID -> Values.cast(value, type);
      case BYTES -> hexadecimal((String) value);
      case INTEGER, DECIMAL, NUMERIC, DOUBLE, BOOLEAN, STRING, DATE -> value;
    };
  }

  /** A cast would also take base64, or bare digits, and store the bytes of that text. */
  private Object hexadecimal(String text) {
    if (!text.startsWith("\\x")) {
      throw new IllegalArgumentException(
          Cells.shown(text) + " does not fit the type BYTES, which is written as in \\x00ff");
    }
    return Values.cast(text, type);
  }

  private boolean isAmbiguous(String text, Object value) {
    return alternative != null
        && !value.equals(Objects.requireNonNullElse(alternative.read(text), value));
  }

  /** Whether the same type would have been inferred if the sample had held this number. */
  private boolean staysAsGuessed(BigDecimal number, String text) {
    return !NumberParser.isCode(text)
        && switch (type.kind()) {
          case DOUBLE -> ColumnProfile.fitsDouble(number);
          case NUMERIC -> !text.toLowerCase(Locale.ROOT).contains("e");
          case INTEGER, DECIMAL -> number.scale() <= type.scale();
          case BOOLEAN, STRING, DATE, TIMESTAMP, TIMESTAMPTZ, UUID, BYTES -> false;
        };
  }
}
