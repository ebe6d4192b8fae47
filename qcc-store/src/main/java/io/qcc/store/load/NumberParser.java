package io.qcc.store.load;

import io.qcc.store.load.Oddity.Kind;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Parses numbers as people write them, with separators of thousands, either decimal sign, and
 * perhaps a unit.
 */
final class NumberParser {
  private static final Pattern WITH_POINT = pattern('.', ",");
  private static final Pattern WITH_COMMA = pattern(',', ".");
  private static final Pattern NOT_FINITE = Pattern.compile("(?i)nan|([-+]?)inf(?:inity)?");

  private static final Pattern WITH_LAKHS =
      Pattern.compile(
          "([-+\u2212]?)([1-9]\\d?(?:,\\d\\d){1,8},\\d{3})(?:\\.(\\d++))?([eE][-+]\\d{1,3})?");
  private static final Pattern ROUND = Pattern.compile("(.*\\d)([.,])[-\u2013]{1,2}");

  /** A spreadsheet writes whole numbers so from twelve digits on. */
  private static final Pattern SHORTENED =
      Pattern.compile("\\d(?:[.,]\\d{1,5})?E\\+(?:1[1-9]|[23]\\d)");

  private NumberParser() {}

  /**
   * Returns a BigDecimal, a Double for NaN or an infinity, or null if the text is not a number. Its
   * spaces must have been {@linkplain Spaces#normalize normalized}.
   */
  static @Nullable Object read(String text, char point, Consumer<Oddity> oddities) {
    BigDecimal number = signed(text, point, oddities);
    if (number != null) {
      if (isCode(text)) {
        oddities.accept(new Oddity(Kind.CODE));
      } else if ((text.endsWith(")") || text.endsWith("-")) && !hasSeparator(text)) {
        oddities.accept(new Oddity(Kind.LABEL));
      }
      return number;
    }
    Matcher special = NOT_FINITE.matcher(text);
    if (special.matches()) {
      return special.group(1) == null ? Double.NaN : Double.valueOf(special.group(1) + "Infinity");
    }
    Amount amount = Amount.of(text);
    if (amount == null) {
      return null;
    }
    oddities.accept(new Oddity(amount.isTag() ? Kind.TAG : Kind.UNIT, amount.unit()));
    // A spreadsheet's accounting format shows zero as a currency and a dash.
    return amount.number().equals("-") ? BigDecimal.ZERO : signed(amount.number(), point, oddities);
  }

  /** Whether a number's text has an exponent. The E of a currency such as SEK follows no digit. */
  static boolean hasExponent(String text) {
    for (int i = 1; i < text.length() - 1; i++) {
      if ((text.charAt(i) == 'e' || text.charAt(i) == 'E')
          && Character.isDigit(text.charAt(i - 1))
          && !Character.isLetter(text.charAt(i + 1))) {
        return true;
      }
    }
    return false;
  }

  static boolean hasSeparator(String text) {
    return text.indexOf('.') >= 0 || text.indexOf(',') >= 0;
  }

  /** Accountants write a negative number as (1.50) or 1.50-, and a round one as 12,- or 12.-. */
  private static @Nullable BigDecimal signed(String text, char point, Consumer<Oddity> oddities) {
    if (text.length() > Cells.MAX_DIGITS) {
      return null;
    } else if (text.startsWith("(") && text.endsWith(")")) {
      return digits("-" + text.substring(1, text.length() - 1).strip(), point, oddities);
    } else if (!text.endsWith("-") && !text.endsWith("\u2013")) {
      return digits(text, point, oddities);
    }
    Matcher round = ROUND.matcher(text);
    if (round.matches()) {
      boolean isWhole = text.indexOf(point) == round.start(2);
      return isWhole ? digits(round.group(1), point, oddities) : null;
    }
    return digits("-" + text.substring(0, text.length() - 1).strip(), point, oddities);
  }

  private static @Nullable BigDecimal digits(String text, char point, Consumer<Oddity> oddities) {
    Matcher parts = (point == '.' ? WITH_POINT : WITH_COMMA).matcher(text);
    if (!parts.matches()) {
      parts = point == '.' && text.indexOf(',') > 0 ? WITH_LAKHS.matcher(text) : null;
      if (parts == null || !parts.matches()) {
        return null;
      }
      oddities.accept(new Oddity(Kind.LAKHS));
    }
    StringBuilder plain =
        new StringBuilder(parts.group(1).isEmpty() || parts.group(1).equals("+") ? "0" : "-0");
    parts.group(2).chars().filter(Character::isDigit).forEach(plain::appendCodePoint);
    plain
        .append('.')
        .append(Objects.toString(parts.group(3), ""))
        .append(Objects.toString(parts.group(4), ""));
    if (parts.group(4) != null) {
      reportExponent(text, parts.group(2).length(), oddities);
    }
    BigDecimal number = new BigDecimal(plain.toString());
    return Math.abs(number.scale()) + number.precision() > Cells.MAX_DIGITS ? null : number;
  }

  private static void reportExponent(String text, int wholeDigits, Consumer<Oddity> oddities) {
    if (isHexadecimal(text)) {
      oddities.accept(new Oddity(wholeDigits > 1 ? Kind.HEXADECIMAL : Kind.BARE_EXPONENT));
    } else if (SHORTENED.matcher(text).matches()) {
      oddities.accept(new Oddity(Kind.SHORTENED));
    }
  }

  /** Whether a number's text has no sign and no separator, and so is also a hexadecimal id. */
  static boolean isHexadecimal(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.digit(text.charAt(i), 16) < 0) {
        return false;
      }
    }
    return true;
  }

  /**
   * Whether the text is a code that would lose something as a number: the leading zero of a postal
   * code, or the plus of a telephone number.
   */
  private static boolean isCode(String text) {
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
    String separator = "[" + grouping + " '\u2019]";
    return Pattern.compile(
        "([-+\u2212\u2013]?)(?=["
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
