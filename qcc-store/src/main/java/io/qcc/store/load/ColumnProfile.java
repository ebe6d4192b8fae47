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

/** What the fields of one column, seen so far, allow it to be. */
final class ColumnProfile {
  private static final int DOUBLE_DIGITS = 17;
  private static final int MAX_COUNTED = 10;

  /** The notations that fit every field. Text always does, unless another type is demanded. */
  final Set<Notation> fitting;

  /** The first field that two fitting notations read differently, and its line. */
  @Nullable String ambiguous;

  long ambiguousLine;
  boolean hasValue;
  boolean hasText;
  private boolean hasComma;

  /** The first field that is only text, with its line; and how the first few went. */
  private @Nullable String stray;

  private int typed;
  private int untyped;
  private final @Nullable Type declared;
  private final Map<Notation, ValueRange> ranges = new EnumMap<>(Notation.class);

  ColumnProfile(@Nullable Type declared, Set<Notation> excluded) {
    this.declared = declared;
    this.fitting = declared == null ? EnumSet.allOf(Notation.class) : Notation.of(declared);
    fitting.removeAll(excluded);
  }

  /** A field that fits none of a demanded type's notations is left for the load to refuse. */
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

  /** Returns the field that made text of a column that mostly is not, or null. */
  @Nullable String stray() {
    return declared == null && typed > untyped ? stray : null;
  }

  private void countTypedOrText(String text, long line) {
    if (untyped >= MAX_COUNTED || (typed >= MAX_COUNTED && stray != null)) {
      return; // enough to tell
    } else if (Stream.of(Notation.POINT, Notation.COMMA, Notation.DAY_FIRST)
        .anyMatch(notation -> notation.read(text) != null)) {
      typed++;
    } else {
      untyped++;
      stray = stray == null ? Cells.shown(text) + " in line " + line : stray;
    }
  }

  /** Whether it holds values that only this notation reads. */
  boolean proves(Notation notation) {
    return hasValue && fitting.contains(notation) && candidates().size() == 1 && !isOnlyDotted();
  }

  /** Whether it is like 1.234.567, which may as well be an address or a code. */
  boolean isOnlyDotted() {
    return declared == null && !hasComma && candidates().equals(List.of(Notation.COMMA));
  }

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
      case DAY_FIRST, MONTH_FIRST -> range.hasTime ? Type.TIMESTAMP : Type.DATE;
      case POINT, COMMA -> range.numberType();
    };
  }

  /** Whether a double gives back the very digits. */
  static boolean fitsDouble(BigDecimal number) {
    double near = number.doubleValue();
    return Double.isFinite(near)
        && number.precision() <= DOUBLE_DIGITS + 2
        && new BigDecimal(near).round(new MathContext(number.precision())).compareTo(number) == 0;
  }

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

    /** The narrowest that loses no digit. */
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
