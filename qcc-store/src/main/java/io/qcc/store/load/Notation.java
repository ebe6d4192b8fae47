package io.qcc.store.load;

import io.qcc.store.schema.Type;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A way to read a column's fields. Where several fit a whole column, the one that is declared first
 * is preferred.
 */
public enum Notation {
  BOOLEAN,
  /** Numbers such as 1,234.5. */
  POINT,
  /** Numbers such as 1.234,5. */
  COMMA,
  /** Dates such as 31/12/2024, and those that can be read in only one way. */
  DAY_FIRST,
  /** Dates such as 12/31/2024, and those that can be read in only one way. */
  MONTH_FIRST,
  /** Dates such as 24/12/31, and those that can be read in only one way. */
  YEAR_FIRST,
  TEXT;

  private static final List<String> MISSING =
      List.of("", "NA", "N/A", "#N/A", "NULL", "NONE", "\\N");

  /** Whether a field stands for no value, in a column that is not text. */
  static boolean isMissing(String stripped) {
    for (String marker : MISSING) {
      if (marker.equalsIgnoreCase(stripped)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns the value of a field, which is a Boolean, BigDecimal, Double, LocalDate, LocalDateTime
   * or String. Returns null if the field does not fit this notation.
   */
  @Nullable Object read(String stripped) {
    return switch (this) {
      case BOOLEAN ->
          stripped.equalsIgnoreCase("true")
              ? (Object) true
              : stripped.equalsIgnoreCase("false") ? false : null;
      case POINT, COMMA -> NumberParser.read(stripped, this == POINT ? '.' : ',');
      case DAY_FIRST, MONTH_FIRST, YEAR_FIRST -> DateParser.read(stripped, this);
      case TEXT -> stripped;
    };
  }

  /** Returns the notations in which values of a type may be written. */
  static Set<Notation> of(Type type) {
    return switch (type.kind()) {
      case BOOLEAN -> EnumSet.of(BOOLEAN);
      case STRING, UUID, BYTES -> EnumSet.of(TEXT);
      case DATE, TIMESTAMP, TIMESTAMPTZ -> EnumSet.of(DAY_FIRST, MONTH_FIRST, YEAR_FIRST);
      case INTEGER, DECIMAL, NUMERIC, DOUBLE -> EnumSet.of(POINT, COMMA);
    };
  }
}
