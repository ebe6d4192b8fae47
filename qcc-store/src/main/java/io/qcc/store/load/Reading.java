package io.qcc.store.load;

import io.qcc.store.csv.CsvRow;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How one of a file's columns is read.
 *
 * @param guessed whether the type comes from a part of the file, so that a cell that would have led
 *     to another must not pass
 * @param rival a notation that fits that part too, so that a cell that it reads otherwise must not
 *     pass
 */
record Reading(
    int source, Notation notation, Type type, boolean guessed, @Nullable Notation rival) {
  /** Returns the cell, or throws IllegalArgumentException. */
  long cell(CsvRow row) {
    if (type.kind() == Type.Kind.DATE) {
      long cell = Dates.readPlain(row.chars(), row.start(source), row.end(source));
      if (cell != Cells.NULL) {
        return cell;
      }
    } else if (type.kind() == Type.Kind.INTEGER
        || (type.kind() == Type.Kind.DECIMAL && rival == null)) {
      char point = notation == Notation.POINT ? '.' : ',';
      long cell =
          Numbers.readPlain(row.chars(), row.start(source), row.end(source), point, type.scale());
      if (cell != Cells.NULL) {
        return cell;
      }
    }
    return Cells.toCell(type, value(row.text(source)));
  }

  @Nullable Object object(String text) {
    return Cells.toObject(type, type.equals(Type.STRING) ? text : value(text));
  }

  private @Nullable Object value(String cell) {
    String text = cell.strip();
    if (Notation.isMissing(text)) {
      return null;
    }
    Object value = notation.read(text);
    if (value == null
        || isContested(text, value)
        || (guessed && value instanceof BigDecimal number && !staysAsGuessed(number, text))) {
      throw new IllegalArgumentException(Cells.shown(cell) + " does not fit the type " + type);
    }
    return value instanceof LocalDate date && type.equals(Type.TIMESTAMP)
        ? date.atStartOfDay()
        : value;
  }

  private boolean isContested(String text, Object value) {
    return rival != null && !value.equals(Objects.requireNonNullElse(rival.read(text), value));
  }

  private boolean staysAsGuessed(BigDecimal number, String text) {
    return !Numbers.isCode(text)
        && switch (type.kind()) {
          case DOUBLE -> ColumnProfile.fitsDouble(number);
          case NUMERIC -> !text.toLowerCase(Locale.ROOT).contains("e");
          default -> number.scale() <= type.scale();
        };
  }
}
