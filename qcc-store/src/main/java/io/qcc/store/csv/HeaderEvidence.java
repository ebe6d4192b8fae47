package io.qcc.store.csv;

import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Weighs whether a row names the columns below it. Each column of values has a vote: for a header
 * if the row's field is of another kind than those values, and for data if it is of the same.
 */
final class HeaderEvidence {
  private static final int ROWS_BELOW = 24;
  private static final Pattern USUAL_NAME =
      Pattern.compile("(?i)(.*[ _.])?(id|key|code|(first|last|user)?name|title|description)");
  private static final Pattern WORDS = Pattern.compile("[\\p{L}\\p{M}\\d_. #-]{1,40}");
  private static final Pattern SMALL_INTEGER = Pattern.compile("\\d{1,4}");

  private final SampleRow row;

  /** The next rows, without comments of one field and repetitions of the row itself. */
  private final List<SampleRow> below;

  private int headerVotes;
  private int dataVotes;

  /** Years over other numbers are most often names, but may be amounts. */
  private int yearVotes;

  /** Weighs the first of some rows. */
  HeaderEvidence(List<SampleRow> rows) {
    row = rows.get(0);
    below =
        rows.stream()
            .skip(1)
            .filter(other -> other.width() > 1 || row.width() == 1)
            .filter(other -> !other.fields.equals(row.fields))
            .limit(ROWS_BELOW)
            .toList();
    for (int field = 0; field < row.width(); field++) {
      vote(field);
    }
  }

  /** What a row is, and whether that is sure. */
  enum Verdict {
    HEADER,
    /** It is more like a header than like data, but has values in it. */
    HEADER_WITH_VALUES,
    /** It is text over text, which is taken for a header since most files have one. */
    UNDECIDED,
    DATA
  }

  Verdict verdict() {
    if (dataVotes == 0 && headerVotes > 0) {
      return Verdict.HEADER;
    } else if (countsUp(row) && (below.isEmpty() || !countsUp(below.get(0)))) {
      return dataVotes == 0 && row.kind(0) == FieldKind.TEXT
          ? Verdict.HEADER
          : Verdict.HEADER_WITH_VALUES;
    } else if (headerVotes > 0 || yearVotes > dataVotes) {
      return Verdict.HEADER_WITH_VALUES;
    } else if (dataVotes > 0) {
      return Verdict.DATA;
    }
    return IntStream.range(0, row.width()).anyMatch(this::standsOut)
        ? Verdict.HEADER
        : Verdict.UNDECIDED;
  }

  /** Whether it has names over columns of values, and nothing that looks like data. */
  boolean namesValues() {
    return !below.isEmpty() && dataVotes == 0 && (headerVotes > 0 || yearVotes > 1);
  }

  /** Whether most of a column's fields below the row are values. */
  boolean holdsValues(int field) {
    return kindBelow(field).isValue();
  }

  private void vote(int field) {
    FieldKind own = row.kind(field);
    FieldKind column = kindBelow(field);
    if (own.isValue() && (own == column || column == FieldKind.MISSING)) {
      boolean isLoneYear =
          row.isYear(field) && (below.isEmpty() || !below.stream().allMatch(r -> r.isYear(field)));
      yearVotes += isLoneYear ? 1 : 0;
      dataVotes += isLoneYear ? 0 : 1;
    } else if (own != FieldKind.MISSING && column.isValue() && !recurs(field)) {
      headerVotes++;
    }
  }

  /** Returns the kind of more than half of the fields that a column has, or else TEXT. */
  private FieldKind kindBelow(int field) {
    List<FieldKind> kinds =
        below.stream().map(r -> r.kind(field)).filter(kind -> kind != FieldKind.MISSING).toList();
    return kinds.stream()
        .distinct()
        .filter(kind -> kinds.stream().filter(kind::equals).count() * 2 > kinds.size())
        .findAny()
        .orElse(kinds.isEmpty() ? FieldKind.MISSING : FieldKind.TEXT);
  }

  /** Whether a field comes again in its column. */
  private boolean recurs(int field) {
    return below.stream()
        .filter(other -> field < other.width())
        .anyMatch(other -> other.fields.get(field).equals(row.fields.get(field)));
  }

  /** Whether a field of text is a usual name, or lacks what all the fields below it have. */
  private boolean standsOut(int field) {
    String name = row.fields.get(field).strip();
    List<String> column =
        below.stream()
            .filter(other -> other.kind(field) != FieldKind.MISSING)
            .map(other -> other.fields.get(field).strip())
            .toList();
    Predicate<String> isCapitalized = text -> Character.isUpperCase(text.charAt(0));
    Predicate<String> hasDigit = text -> text.chars().anyMatch(Character::isDigit);
    return row.kind(field) == FieldKind.TEXT
        && !recurs(field)
        && WORDS.matcher(name).matches()
        && (USUAL_NAME.matcher(name).matches()
            || (column.size() > 1
                && !isCapitalized.test(name)
                && column.stream().allMatch(isCapitalized))
            || (column.size() > 1 && !hasDigit.test(name) && column.stream().allMatch(hasDigit)));
  }

  /**
   * Whether the values of a row number its columns: they count up by one, and are years, or start
   * at 0 as a data frame's do, or start at 1 after an empty corner.
   */
  private static boolean countsUp(SampleRow row) {
    int[] fields = IntStream.range(0, row.width()).filter(i -> row.kind(i).isValue()).toArray();
    if (fields.length == 0
        || !IntStream.of(fields)
            .allMatch(i -> SMALL_INTEGER.matcher(row.fields.get(i)).matches())) {
      return false;
    }
    int[] numbers = IntStream.of(fields).map(i -> Integer.parseInt(row.fields.get(i))).toArray();
    boolean startsRight =
        row.fields.get(0).isBlank()
            ? numbers[0] <= 1 || row.isYear(fields[0])
            : numbers.length > 1
                && (row.isYear(fields[0]) || (numbers[0] == 0 && numbers.length > 2));
    return startsRight
        && IntStream.range(0, numbers.length).allMatch(i -> numbers[i] == numbers[0] + i);
  }
}
