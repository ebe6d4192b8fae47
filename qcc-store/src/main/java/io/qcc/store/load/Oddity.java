package io.qcc.store.load;

/**
 * Something in a field's spelling that makes its value a guess. A parser reports it, and the
 * oddities of a column decide its notes, and whether it had better stay text.
 *
 * @param label the unit or the zone, and else empty
 */
record Oddity(Kind kind, String label) {
  Oddity(Kind kind) {
    this(kind, "");
  }

  enum Kind {
    /** A currency or a percent sign, as in $5 or 12.5%. */
    UNIT,
    /** Letters that name a currency, right beside bare digits. TOP10 and R2 may well be codes. */
    TAG,
    /** A leading zero, or the plus of a telephone number. */
    CODE,
    /** An exponent with no point and no sign, as in 1e3, which is also a hexadecimal id. */
    BARE_EXPONENT,
    /** The same after several digits, as in 12e3. Few programs write a number so. */
    HEXADECIMAL,
    /** A long whole number as a spreadsheet shortens it, such as 4.11111E+15. */
    SHORTENED,

    /** A whole number that is negative as accountants write it. (1) and 1- may well be labels. */
    LABEL,
    /** The groups of two digits that India uses, as in 1,23,456. */
    LAKHS,
    /** A truth value as databases and forms write it, such as 1, t or yes. */
    FLAG,
    /** A year of two digits. */
    SHORT_YEAR,
    /** A year of two digits that may as well be of the last century, such as 55. */
    CENTURY,
    /** Three short numbers with hyphens, as in 14-03-25, which may well be a code or a score. */
    HYPHENS,
    /** Places of a second beyond the six that a timestamp holds. */
    NANOSECONDS,
    /** The abbreviation of a zone. Several zones may share one. */
    ZONE,
    /** A time with a zone or an offset. It is odd only in a column that has a local time too. */
    ZONED_TIME,

    /** A time with neither. */
    LOCAL_TIME,

    /** A spreadsheet's count of days, such as 45833. */
    SERIAL,
    /** A date such as 20250314 or 1.3.25, which is more often a number or a version. */
    TERSE;

    /** Whether a field so spelled has its value only if the user or a table has set the type. */
    boolean needsDeclaredType() {
      return this == CODE || this == FLAG;
    }

    /** Whether a field so spelled is a date only if the user has given its column's type. */
    boolean needsGivenType() {
      return this == SERIAL || this == TERSE;
    }
  }
}
