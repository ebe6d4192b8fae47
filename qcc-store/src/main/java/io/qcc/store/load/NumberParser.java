package io.qcc.store.load;

import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses numbers as people write them, with separators of thousands and either decimal sign. */
final class NumberParser {
  private static final Pattern WITH_POINT = pattern('.', ",");
  private static final Pattern WITH_COMMA = pattern(',', ".");
  private static final Pattern NOT_FINITE = Pattern.compile("(?i)nan|([-+]?)inf(?:inity)?");

  /**
   * Accountants write a negative number as (1.50) or 1.50-. A point or a comma is required, because
   * (1) and 1- are more likely labels.
   */
  private static final Pattern NEGATIVE = Pattern.compile("^(?=.*[.,])(?:\\((.*)\\)|(.*)-)$");

  private NumberParser() {}

  /** Returns a BigDecimal, a Double for NaN or an infinity, or null if the text is not a number. */
  static @Nullable Object read(String written, char point) {
    String text =
        written.endsWith(")") || written.endsWith("-")
            ? NEGATIVE.matcher(written).replaceFirst("-$1$2")
            : written;
    Matcher parts = (point == '.' ? WITH_POINT : WITH_COMMA).matcher(text);
    if (text.length() > Cells.MAX_DIGITS || !parts.matches()) {
      Matcher special = NOT_FINITE.matcher(text);
      return !special.matches()
          ? null
          : special.group(1) == null ? Double.NaN : Double.valueOf(special.group(1) + "Infinity");
    }
    StringBuilder plain =
        new StringBuilder(parts.group(1).isEmpty() || parts.group(1).equals("+") ? "0" : "-0");
    parts.group(2).chars().filter(Character::isDigit).forEach(plain::appendCodePoint);
    plain
        .append('.')
        .append(Objects.toString(parts.group(3), ""))
        .append(Objects.toString(parts.group(4), ""));
    BigDecimal number = new BigDecimal(plain.toString());
    return Math.abs(number.scale()) + number.precision() > Cells.MAX_DIGITS ? null : number;
  }

  /**
   * Whether the text is a code that would lose something as a number: the leading zero of a postal
   * code, or the plus of a telephone number.
   */
  static boolean isCode(String text) {
    if (text.startsWith("+") && text.matches("\\+[\\d ]{7,}")) {
      return true;
    }
    int first = text.startsWith("-") || text.startsWith("+") ? 1 : 0;
    return text.length() > first + 1
        && text.charAt(first) == '0'
        && Character.isDigit(text.charAt(first + 1));
  }

  /**
   * Parses plain digits with an optional minus and decimal sign quickly, without allocating.
   * Returns the cell at the given scale, or {@link Cells#NULL} if the caller must try {@link
   * #read}.
   */
  static long readPlain(char[] chars, int from, int to, char point, int scale) {
    int start = from < to && chars[from] == '-' ? from + 1 : from;
    if (start == to || to - start + scale > 18 || hasLeadingZero(chars, start, to, point)) {
      return Cells.NULL;
    }
    long cell = 0;
    int missing = scale;
    int pointAt = to;
    for (int i = start; i < to; i++) {
      int digit = chars[i] - '0';
      if (digit >= 0 && digit <= 9) {
        cell = cell * 10 + digit;
      } else if (chars[i] == point && pointAt == to && i > start && i + 1 < to) {
        pointAt = i;
        missing -= to - i - 1;
      } else {
        return Cells.NULL;
      }
    }
    return scaled(start > from ? -cell : cell, missing);
  }

  /**
   * Does as {@link #readPlain} for a DOUBLE of up to 15 digits. Those digits and their power of ten
   * are both exact as doubles, so their quotient is the nearest double.
   */
  static long readPlainDouble(char[] chars, int from, int to, char point) {
    int scale = 0;
    for (int i = from; i < to; i++) {
      scale = chars[i] == point ? to - i - 1 : scale;
    }
    long digits = to - from > 15 ? Cells.NULL : readPlain(chars, from, to, point, scale);
    return digits == Cells.NULL ? digits : Cells.ofDouble((double) digits / scaled(1, scale));
  }

  private static long scaled(long cell, int zeros) {
    long scaled = cell;
    for (int i = 0; i < zeros; i++) {
      scaled *= 10;
    }
    return zeros < 0 ? Cells.NULL : scaled;
  }

  private static Pattern pattern(char point, String grouping) {
    String separator = "[" + grouping + " '\u2019\u00a0\u202f\u2009]";
    return Pattern.compile(
        "([-+\u2212]?)(?=["
            + point
            + "]?\\d)([1-9]\\d{0,2}(?:"
            + separator
            + "\\d{3})++|\\d*+)(?:["
            + point
            + "](\\d++))?([eE][-+]?\\d{1,3})?");
  }

  private static boolean hasLeadingZero(char[] chars, int start, int to, char point) {
    return chars[start] == '0' && start + 1 < to && chars[start + 1] != point;
  }
}
