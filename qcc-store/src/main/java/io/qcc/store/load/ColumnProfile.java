package io.qcc.store.load;

import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gathers, field by field, which notations and types could hold one column of a file. */
final class ColumnProfile {
  /** How many fractions a column remembers, and all the columns of a file together. */
  private static final int MAX_FRACTIONS = 512;

  private static final int FILE_FRACTIONS = 32 * MAX_FRACTIONS;

  /** The column's name in a table that the file makes. */
  final String name;

  /** The type that the user has given the column, or null. */
  final @Nullable Type given;

  /** That type, or else the one that an existing table holds it to. Null asks to infer one. */
  final @Nullable Type declared;

  /** Whether an existing table holds it to a type. */
  final boolean isStored;

  /** The notations that fit every field so far. TEXT stays, unless another type was declared. */
  final Set<Notation> fitting;

  /** The notations that the user's settings rule out. */
  final Set<Notation> excluded;

  final Strays strays = new Strays();

  /** The first field that has different values in two of the {@link #candidates}. */
  @Nullable Example ambiguous;

  /** The first field that has another value if its year comes first. */
  @Nullable Example ambiguousYear;

  /** Whether some field was more than a marker of a missing value, such as NA. */
  boolean hasValue;

  /** Whether some field was not NULL. Here a marker such as NA counts too. */
  boolean hasText;

  private boolean hasComma;
  private final int maxFractions;
  private final Map<Notation, ValueRange> ranges = new EnumMap<>(Notation.class);

  /** Makes the profile of one of so many columns, which share a bounded memory. */
  ColumnProfile(
      String name, @Nullable Type given, @Nullable Type stored, Set<Notation> excluded, int width) {
    this.maxFractions =
        given == null && stored == null ? Math.min(MAX_FRACTIONS, FILE_FRACTIONS / width) : 0;
    this.name = name;
    this.given = given;
    this.excluded = excluded;
    this.isStored = stored != null;
    this.declared = given != null ? given : stored;
    this.fitting = declared == null ? EnumSet.allOf(Notation.class) : Notation.of(declared);
    fitting.removeAll(excluded);
  }

  /**
   * Takes one more field into account. If it fits none of a declared type's notations, it rules out
   * none of them, and is refused later, when its row is converted.
   */
  void observe(String field, long line) {
    hasText = true;
    boolean isText = fitting.size() == 1 && fitting.contains(Notation.TEXT);
    String text = isText ? field.strip() : Spaces.normalize(field);
    if (Notation.isMissing(text)) {
      return;
    }
    hasValue = true;
    if (isText) {
      strays.add(field, line);
      return;
    }
    hasComma |= text.indexOf(',') >= 0;
    Map<Notation, Object> values = readInEachNotation(field, text, line);
    if (declared == null || !values.isEmpty()) {
      fitting.removeIf(notation -> notation != Notation.TEXT && !values.containsKey(notation));
    }
    if (!values.isEmpty()) {
      strays.addTyped(text);
      findAmbiguity(values, field, line);
    } else if (declared == null) {
      strays.addBreaker(field, line);
    }
  }

  private Map<Notation, Object> readInEachNotation(String field, String text, long line) {
    Map<Notation, Object> values = new EnumMap<>(Notation.class);
    List<Oddity> found = new ArrayList<>();
    Object value = null;
    boolean repeats = false;
    for (Notation notation : fitting) {
      if (notation == Notation.TEXT) {
        break;
      } else if (!repeats) {
        found.clear();
        value = notation.read(text, found::add);
        repeats = notation.isDate() && DateParser.startsWithYear(text);
      }
      if (value != null && admits(found)) {
        values.put(notation, value);
        rangeUnder(notation).add(new Example(field, line, value), text, found);
      }
    }
    return values;
  }

  private boolean admits(List<Oddity> found) {
    for (Oddity oddity : found) {
      if (oddity.kind().needsDeclaredType()
          ? declared == null
          : oddity.kind().needsGivenType() && given == null) {
        return false;
      }
    }
    return true;
  }

  private void findAmbiguity(Map<Notation, Object> values, String field, long line) {
    Object yearFirst = values.remove(Notation.YEAR_FIRST);
    Object first = null;
    for (Object value : values.values()) {
      first = first == null ? value : first;
      if (ambiguous == null && !value.equals(first)) {
        ambiguous = new Example(field, line, first);
      }
      if (ambiguousYear == null && yearFirst != null && !value.equals(yearFirst)) {
        ambiguousYear = new Example(field, line, yearFirst);
      }
    }
  }

  /** Returns all notations of numbers and dates, with those last that the user has ruled out. */
  List<Notation> notationsByPreference() {
    return EnumSet.range(Notation.POINT, Notation.YEAR_FIRST).stream()
        .sorted(Comparator.comparing(excluded::contains))
        .toList();
  }

  ValueRange rangeUnder(Notation notation) {
    return ranges.computeIfAbsent(notation, absent -> new ValueRange(maxFractions));
  }

  /** Whether the column can be read only in this notation, which shows that the file uses it. */
  boolean proves(Notation notation) {
    return hasValue
        && candidates().equals(List.of(notation))
        && !isOnlyDotted()
        && doubtUnder(notation) == null;
  }

  /**
   * Whether the column is numeric only if its dots separate thousands, as in 1.234.567, and it has
   * no decimal comma or unit to confirm that. Such fields may as well be addresses or codes.
   */
  boolean isOnlyDotted() {
    return declared == null
        && !hasComma
        && candidates().equals(List.of(Notation.COMMA))
        && rangeUnder(Notation.COMMA).units().isEmpty();
  }

  /** Returns why the column had better stay text, although a notation fits it, or null. */
  Oddity.@Nullable Kind doubtUnder(Notation notation) {
    ValueRange range = rangeUnder(notation);
    boolean hasUnit = range.first(Oddity.Kind.UNIT) != null;
    if (!hasUnit && range.first(Oddity.Kind.TAG) != null) {
      return Oddity.Kind.TAG;
    } else if (range.units().size() > 1) {
      return Oddity.Kind.UNIT;
    } else if (range.isAllHexadecimal && range.first(Oddity.Kind.HEXADECIMAL) != null) {
      return Oddity.Kind.HEXADECIMAL;
    } else if (!hasUnit && !range.hasSeparator && range.first(Oddity.Kind.LABEL) != null) {
      return Oddity.Kind.LABEL;
    }
    return null;
  }

  /**
   * Returns the fitting notations in order of preference. TEXT is among them only if it is alone.
   * So is YEAR_FIRST, since it fits most dates with a short year, and few of them mean it.
   */
  List<Notation> candidates() {
    List<Notation> typed = new ArrayList<>(fitting);
    typed.remove(Notation.TEXT);
    if (typed.size() > 1) {
      typed.remove(Notation.YEAR_FIRST);
    }
    return typed.isEmpty() || (!hasValue && declared == null) ? List.of(Notation.TEXT) : typed;
  }

  Type typeUnder(Notation notation) {
    ValueRange range = rangeUnder(notation);
    if (declared != null) {
      return given != null ? given : range.widen(declared);
    }
    return switch (notation) {
      case BOOLEAN -> Type.BOOLEAN;
      case TEXT -> Type.STRING;
      case DAY_FIRST, MONTH_FIRST, YEAR_FIRST -> range.hasTime ? Type.TIMESTAMP : Type.DATE;
      case POINT, COMMA -> range.numberType();
    };
  }
}
