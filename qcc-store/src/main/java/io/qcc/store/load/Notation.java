package io.qcc.store.load;

import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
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

  /** Whether a field of text is exactly a marker of a missing value. It is quick to say no. */
  static boolean isMarker(String field) {
    return field.length() >= 2
        && field.length() <= 4
        && "Nn#\\".indexOf(field.charAt(0)) >= 0
        && isMissing(field);
  }

  boolean isDate() {
    return this == DAY_FIRST || this == MONTH_FIRST || this == YEAR_FIRST;
  }

  /**
   * Returns the value of a field, which is a Boolean, BigDecimal, Double, LocalDate, LocalDateTime
   * or String. Returns null if the field does not fit this notation.
   *
   * @param text the field, with its spaces {@linkplain Spaces#normalize normalized}
   * @param oddities is told what makes the value a guess, which means nothing if there is no value
   */
  @Nullable Object read(String text, Consumer<Oddity> oddities) {
    return switch (this) {
      case BOOLEAN -> truthOf(text, oddities);
      case POINT, COMMA -> NumberParser.read(text, this == POINT ? '.' : ',', oddities);
      case DAY_FIRST, MONTH_FIRST, YEAR_FIRST -> DateParser.read(text, this, oddities);
      case TEXT -> text;
    };
  }

  /** Does the same, but takes nothing for a date that is one only if the user says so. */
  @Nullable Object read(String text) {
    List<Oddity> found = new ArrayList<>(0);
    Object value = read(text, found::add);
    return found.stream().anyMatch(oddity -> oddity.kind().needsGivenType()) ? null : value;
  }

  private static @Nullable Boolean truthOf(String text, Consumer<Oddity> oddities) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true" -> true;
      case "false" -> false;
      case "1", "t", "y", "yes" -> flag(true, oddities);
      case "0", "f", "n", "no" -> flag(false, oddities);
      default -> null;
    };
  }

  private static boolean flag(boolean value, Consumer<Oddity> oddities) {
    oddities.accept(new Oddity(Oddity.Kind.FLAG));
    return value;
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
