package io.qcc.store.load;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDateTime;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers, field by field, which notations and types could hold one column of a file. */
final class ColumnProfile {
  private static final int DOUBLE_DIGITS = 17;
  private static final int MAX_COUNTED = 10;

  /** The notations that fit every field so far. TEXT stays, unless another type was declared. */
  final Set<Notation> fitting;

  /** The first field that has different values in two of the fitting notations. */
  @Nullable String ambiguous;

  long ambiguousLine;

  /** Whether some field was more than a marker of a missing value, such as NA. */
  boolean hasValue;

  /** Whether some field was not NULL. Here a marker such as NA counts too. */
  boolean hasText;

  private boolean hasComma;

  /** The first field that can be read only as text, and its line, as a note shows them. */
  private @Nullable String stray;

  /** How many of the first fields could be read as something other than text. */
  private int typed;

  /** How many of the first fields could be read only as text. */
  private int untyped;

  /** The type that the user or an existing table gives the column, or null to infer one. */
  private final @Nullable Type declared;

  private final Map<Notation, ValueRange> ranges = new EnumMap<>(Notation.class);

  ColumnProfile(@Nullable Type declared, Set<Notation> excluded) {
    this.declared = declared;
    this.fitting = declared == null ? EnumSet.allOf(Notation.class) : Notation.of(declared);
    fitting.removeAll(excluded);
  }

  /**
   * Takes one more field into account. If it fits none of a declared type's notations, it rules out
   * none of them, and is refused later, when its row is converted.
   */
  void observe(String field, long line) {
    hasText = true;
    String text = field.strip();
    if (Notation.isMissing(text)) {
      return;
    } else if (fitting.equals(Set.of(Notation.TEXT))) {
      countTypedOrText(text, line);
      return;
    }
    hasValue = true;
    hasComma |= text.indexOf(',') >= 0;
    Map<Notation, Object> values = readInEachNotation(text);
    if (declared == null || !values.isEmpty()) {
      fitting.removeIf(notation -> notation != Notation.TEXT && !values.containsKey(notation));
    }
    if (values.isEmpty()) {
      countTypedOrText(text, line);
    } else {
      typed = Math.min(typed + 1, MAX_COUNTED);
    }
    if (ambiguous == null && values.size() > 1 && Set.copyOf(values.values()).size() > 1) {
      ambiguous = text;
      ambiguousLine = line;
    }
  }

  private Map<Notation, Object> readInEachNotation(String text) {
    boolean keepsDigits = declared != null || !NumberParser.isCode(text);
    Map<Notation, Object> values = new EnumMap<>(Notation.class);
    for (Notation notation : fitting) {
      Object value = notation.read(text);
      if (value != null
          && notation != Notation.TEXT
          && (keepsDigits || !(value instanceof Number))) {
        values.put(notation, value);
        ranges.computeIfAbsent(notation, absent -> new ValueRange()).add(value, text);
      }
    }
    return values;
  }

  /** Returns the field that forced a column of mostly numbers or dates to be text, or null. */
  @Nullable String stray() {
    return declared == null && typed > untyped ? stray : null;
  }

  private void countTypedOrText(String text, long line) {
    if (untyped >= MAX_COUNTED || (typed >= MAX_COUNTED && stray != null)) {
      return; // The first few fields are enough to tell what the column mostly holds.
    } else if (Stream.of(Notation.POINT, Notation.COMMA, Notation.DAY_FIRST)
        .anyMatch(notation -> notation.read(text) != null)) {
      typed++;
    } else {
      untyped++;
      stray = stray == null ? Cells.shown(text) + " in line " + line : stray;
    }
  }

  /** Whether the column can be read only in this notation, which shows that the file uses it. */
  boolean proves(Notation notation) {
    return hasValue && fitting.contains(notation) && candidates().size() == 1 && !isOnlyDotted();
  }

  /**
   * Whether the column is numeric only if its dots separate thousands, as in 1.234.567, and it has
   * no decimal comma to confirm that. Such fields may as well be addresses or codes.
   */
  boolean isOnlyDotted() {
    return declared == null && !hasComma && candidates().equals(List.of(Notation.COMMA));
  }

  /**
   * Returns the fitting notations in order of preference. TEXT is among them only if it is alone.
   */
  List<Notation> candidates() {
    List<Notation> typed = fitting.stream().filter(notation -> notation != Notation.TEXT).toList();
    return typed.isEmpty() || (!hasValue && declared == null) ? List.of(Notation.TEXT) : typed;
  }

  Type typeUnder(Notation notation) {
    if (declared != null) {
      return declared;
    }
    ValueRange range = ranges.getOrDefault(notation, new ValueRange());
    return switch (notation) {
      case BOOLEAN -> Type.BOOLEAN;
      case TEXT -> Type.STRING;
      case DAY_FIRST, MONTH_FIRST, YEAR_FIRST -> range.hasTime ? Type.TIMESTAMP : Type.DATE;
      case POINT, COMMA -> range.numberType();
    };
  }

  /** Whether the nearest double, rounded to as many digits as the number has, equals the number. */
  static boolean fitsDouble(BigDecimal number) {
    double near = number.doubleValue();
    return Double.isFinite(near)
        && number.precision() <= DOUBLE_DIGITS + 2
        && new BigDecimal(near).round(new MathContext(number.precision())).compareTo(number) == 0;
  }

  /** What a type must be able to hold, if the column's fields are read in one notation. */
  private static final class ValueRange {
    boolean hasTime;
    boolean hasExponent;
    boolean notFinite;
    boolean beyondDouble;
    int scale;
    BigDecimal largest = BigDecimal.ZERO;

    void add(Object value, String text) {
      hasTime |= value instanceof LocalDateTime;
      notFinite |= value instanceof Double;
      if (value instanceof BigDecimal number) {
        hasExponent |= text.indexOf('e') >= 0 || text.indexOf('E') >= 0;
        beyondDouble |=
            (number.precision() > 15 || Math.abs(number.scale()) > 290) && !fitsDouble(number);
        scale = Math.max(scale, number.scale());
        largest = largest.max(number.abs());
      }
    }

    /** Returns the narrowest type that holds every number with no digit lost. */
    Type numberType() {
      if (notFinite) {
        return beyondDouble ? Type.STRING : Type.DOUBLE;
      } else if (scale <= Type.MAX_SCALE
          && largest.movePointRight(scale).toBigInteger().bitLength() < Long.SIZE) {
        return scale == 0 ? Type.INTEGER : Type.decimal(scale);
      }
      return hasExponent && !beyondDouble ? Type.DOUBLE : Type.NUMERIC;
    }
  }
}
