package io.qcc.store.schema;

import io.qcc.store.sqlstate.Refusal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.HexFormat;
import java.util.UUID;
import java.util.regex.Pattern;

/** Writes a value as SQL, which is the form in which a schema keeps a default. */
final class Literals {
  private static final Pattern PLAIN_NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?");

  private Literals() {}

  /** A quoted literal takes its column's type, so most values need no type of their own. */
  static String of(Object value) {
    if (value instanceof Boolean truth) {
      return truth ? "TRUE" : "FALSE";
    } else if (value instanceof Float single) {
      return of(single.doubleValue()); // Its own digits are those of another double.
    } else if (value instanceof Number) {
      String digits = value.toString();
      return PLAIN_NUMBER.matcher(digits).matches() ? digits : quoted(digits);
    } else if (value instanceof byte[] bytes) {
      return quoted("\\x" + HexFormat.of().formatHex(bytes));
    } else if (value instanceof String
        || value instanceof LocalDate
        || value instanceof LocalDateTime
        || value instanceof Instant
        || value instanceof UUID) {
      return quoted(value.toString());
    }
    throw Refusal.TYPE_MISMATCH.of("No column can hold a " + value.getClass().getName());
  }

  private static String quoted(String text) {
    return "'" + text.replace("'", "''") + "'";
  }
}
