package io.qcc.store.csv;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A row from the start of a file, with what is needed to tell titles, headers and data apart. */
final class SampleRow {
  private static final Pattern YEAR = Pattern.compile("\\s*(19|20)\\d\\d\\s*");

  final int line;
  final List<String> fields;

  /** How many of its fields are not blank. */
  final int filled;

  /** Whether a blank row stands right above it. */
  final boolean afterBlank;

  final boolean hasQuotes;
  final boolean startsWithHash;

  /** Each is found when it is first needed, which for most fields is never. */
  private final @Nullable FieldKind[] kinds;

  SampleRow(CsvRow row, boolean afterBlank) {
    this.line = (int) row.line();
    this.fields = IntStream.range(0, row.size()).mapToObj(row::text).toList();
    this.filled = (int) fields.stream().filter(field -> !field.isBlank()).count();
    this.afterBlank = afterBlank;
    this.hasQuotes = IntStream.range(0, row.size()).anyMatch(row::isQuoted);
    this.startsWithHash = row.startsWithHash();
    this.kinds = new FieldKind[fields.size()];
  }

  int width() {
    return fields.size();
  }

  /** Returns the number of fields up to the last that is not blank. */
  int usedWidth() {
    int used = width();
    while (used > 0 && fields.get(used - 1).isBlank()) {
      used--;
    }
    return used;
  }

  /** Whether it is as wide as a header, but for empty fields at the end of either. */
  boolean fits(SampleRow header) {
    return width() >= header.usedWidth() && usedWidth() <= header.width();
  }

  boolean isSparse() {
    return filled * 2 <= width();
  }

  FieldKind kind(int field) {
    if (field >= width()) {
      return FieldKind.MISSING;
    }
    FieldKind kind = kinds[field];
    if (kind == null) {
      kind = FieldKind.of(fields.get(field));
      kinds[field] = kind;
    }
    return kind;
  }

  boolean hasNumber() {
    return IntStream.range(0, width())
        .mapToObj(this::kind)
        .anyMatch(kind -> kind == FieldKind.NUMBER || kind == FieldKind.DATE);
  }

  boolean isYear(int field) {
    return field < width() && YEAR.matcher(fields.get(field)).matches();
  }

  /** Whether it holds values. Two or more years after the first field count as names instead. */
  boolean hasValues() {
    long values = IntStream.range(0, width()).filter(field -> kind(field).isValue()).count();
    long years = IntStream.range(1, width()).filter(this::isYear).count();
    return values > 0 && (years < 2 || years < values);
  }
}
