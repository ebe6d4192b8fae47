package io.qcc.store.csv;

import java.util.regex.Pattern;

/**
 * What a field looks like. This only tells names from values, so it is rougher than the types of a
 * load, and accepts more.
 */
enum FieldKind {
  /** Nothing, or a usual mark of a missing value. */
  MISSING("(?i)|#?n/?a|nan|null|none|\\\\N|[-?.]+"),
  DATE(
      "(?i)(\\d{1,4}([-/.])\\d\\d?\\2\\d{1,4}|\\d{4}-\\d\\d|\\d\\d?:\\d\\d"
          + "|(\\d\\d?[- ])?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-. ]+\\d{1,4})"
          + "([T ,:].*)?"),
  NUMBER(
      "[-+\\u2212(]?(\\p{Sc}\\h?|[A-Z]{3}\\h)?[-+]?[.,]?\\d[\\d.,'\\u2019\\h-]*([eE][-+]?\\d+)?"
          + "(%|\\p{Sc}|\\h[A-Z]{3})?\\)?"),
  BOOLEAN("(?i)true|false"),
  /** An address of mail or of the web, a UUID or a hash. */
  CODE("[^\\s@]+@[^\\s@]+\\.\\w+|\\w+://\\S+|(0x)?[\\p{XDigit}-]{16,}"),
  TEXT("(?s).*");

  /** No value is longer, and the limit bounds the time that the patterns take. */
  private static final int MAX_VALUE_CHARS = 200;

  private final Pattern pattern;

  FieldKind(String pattern) {
    this.pattern = Pattern.compile(pattern);
  }

  static FieldKind of(String field) {
    if (field.length() <= MAX_VALUE_CHARS) {
      String text = field.strip();
      for (FieldKind kind : values()) {
        if (kind.pattern.matcher(text).matches()) {
          return kind;
        }
      }
    }
    return TEXT;
  }

  /** Whether such a field is seldom the name of a column. */
  boolean isValue() {
    return this != MISSING && this != TEXT;
  }
}
