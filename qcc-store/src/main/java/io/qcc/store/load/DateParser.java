package io.qcc.store.load;

import io.qcc.store.value.Cells;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Parses dates and timestamps in their common spellings. A time with a zone is converted to UTC.
 */
final class DateParser {
  private static final String TIME =
      "(?:(?:T|,? +)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,6})0{0,3})?)?"
          + " ?(?<half>[AP]M)? ?(?<zone>Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?)?";
  private static final String WEEKDAY = "(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? )?";
  private static final Pattern YEAR_FIRST =
      pattern("(?<year>\\d{4})([-/.])(?<month>\\d\\d?|[a-z]{3,9})\\2(?<day>\\d\\d?)");
  private static final List<Pattern> UNAMBIGUOUS =
      List.of(
          YEAR_FIRST,
          pattern(
              WEEKDAY
                  + "(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?[- /]?(?<month>[a-z]{3,9})\\.?,?[- /]?(?<year>\\d{4}|\\d\\d)"),
          pattern(
              WEEKDAY
                  + "(?<month>[a-z]{3,9})\\.? (?<day>\\d\\d?)(?:st|nd|rd|th)?,? (?<year>\\d{4})"));
  private static final String SHORT_YEAR = "(?<year>\\d{4}|(?<=/|\\d\\d\\.\\d\\d\\.)\\d\\d)";
  private static final Pattern DAY_FIRST =
      pattern("(?<day>\\d\\d?)([-/.])(?<month>\\d\\d?)\\2" + SHORT_YEAR);
  private static final Pattern MONTH_FIRST =
      pattern("(?<month>\\d\\d?)([-/.])(?<day>\\d\\d?)\\2" + SHORT_YEAR);

  private static final Pattern SHORT_YEAR_FIRST =
      pattern("(?<year>\\d\\d)([-/.])(?<month>\\d\\d?)\\2(?<day>\\d\\d?)");

  /** A year of two digits is one from 1969 to 2068, as it is in POSIX. */
  private static final int FIRST_SHORT_YEAR = 1969;

  private DateParser() {}

  /**
   * Parses the form 2024-12-31 quickly, without a regular expression. Returns the cell, or {@link
   * Cells#NULL} if the caller must try {@link #read}.
   */
  static long readPlain(char[] chars, int from, int to) {
    if (to - from != 10 || chars[from + 4] != '-' || chars[from + 7] != '-') {
      return Cells.NULL;
    }
    int century = twoDigits(chars, from);
    int year = twoDigits(chars, from + 2);
    int month = twoDigits(chars, from + 5);
    int day = twoDigits(chars, from + 8);
    if ((century | year | month | day) < 0) {
      return Cells.NULL;
    }
    try {
      return LocalDate.of(century * 100 + year, month, day).toEpochDay();
    } catch (DateTimeException noSuchDate) {
      return Cells.NULL;
    }
  }

  /**
   * Does as {@link #readPlain} for the form 2024-12-31 23:59:59, with a T or a space, and perhaps
   * with up to six places of a second and a Z.
   */
  static long readPlainTime(char[] chars, int from, int to) {
    if (to - from < 19
        || (chars[from + 10] != 'T' && chars[from + 10] != ' ')
        || chars[from + 13] != ':'
        || chars[from + 16] != ':') {
      return Cells.NULL;
    }
    long day = readPlain(chars, from, from + 10);
    int hour = twoDigits(chars, from + 11);
    int minute = twoDigits(chars, from + 14);
    int second = twoDigits(chars, from + 17);
    int micros = micros(chars, from + 19, chars[to - 1] == 'Z' ? to - 1 : to);
    if (day == Cells.NULL
        || (hour | minute | second | micros) < 0
        || hour > 23
        || Math.max(minute, second) > 59) {
      return Cells.NULL;
    }
    return day * Cells.MICROS_PER_DAY + ((hour * 60L + minute) * 60 + second) * 1_000_000 + micros;
  }

  /** Reads nothing, or a point and one to six digits. Returns -1 for anything else. */
  private static int micros(char[] chars, int from, int to) {
    if (from == to) {
      return 0;
    } else if (to - from < 2 || to - from > 7 || chars[from] != '.') {
      return -1;
    }
    int micros = 0;
    for (int i = from + 1; i < from + 7; i++) {
      int digit = i < to ? chars[i] - '0' : 0;
      if (digit < 0 || digit > 9) {
        return -1;
      }
      micros = micros * 10 + digit;
    }
    return micros;
  }

  /** Returns the number that two digits spell, or -1 if they are not both digits. */
  private static int twoDigits(char[] chars, int at) {
    int tens = chars[at] - '0';
    int ones = chars[at + 1] - '0';
    return (tens | ones | (9 - tens) | (9 - ones)) < 0 ? -1 : tens * 10 + ones;
  }

  /** Returns a LocalDate or a LocalDateTime, or null if the text is neither. */
  static @Nullable Object read(String text, Notation order) {
    for (int i = 0; i <= UNAMBIGUOUS.size() && text.length() >= 6 && text.length() < 64; i++) {
      Matcher parts =
          (i < UNAMBIGUOUS.size()
                  ? UNAMBIGUOUS.get(i)
                  : order == Notation.YEAR_FIRST
                      ? SHORT_YEAR_FIRST
                      : order == Notation.DAY_FIRST ? DAY_FIRST : MONTH_FIRST)
              .matcher(text);
      if (parts.matches()) {
        try {
          LocalDate date =
              LocalDate.of(
                  year(parts.group("year")), month(parts.group("month")), number(parts, "day"));
          return parts.group("hour") == null ? date : at(date, parts);
        } catch (DateTimeException noSuchDate) {
          return null;
        }
      }
    }
    return null;
  }

  private static LocalDateTime at(LocalDate date, Matcher parts) {
    int hour = number(parts, "hour");
    if (parts.group("half") != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (parts.group("half").equalsIgnoreCase("PM") ? 12 : 0);
    }
    int nanos =
        Integer.parseInt(
            (Objects.toString(parts.group("fraction"), "") + "000000000").substring(0, 9));
    LocalDateTime time = date.atTime(hour, number(parts, "minute"), number(parts, "second"), nanos);
    String zone = Objects.toString(parts.group("zone"), "Z");
    return Character.isLetter(zone.charAt(0))
        ? time
        : time.minusSeconds(ZoneOffset.of(zone).getTotalSeconds());
  }

  private static int year(String digits) {
    int year = Integer.parseInt(digits);
    return digits.length() == 4
        ? year
        : FIRST_SHORT_YEAR + Math.floorMod(year - FIRST_SHORT_YEAR, 100);
  }

  private static int month(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Integer.parseInt(text);
    }
    String start = text.toUpperCase(Locale.ROOT);
    return Stream.of(Month.values())
        .filter(month -> month.name().startsWith(start))
        .mapToInt(Month::getValue)
        .findAny()
        .orElse(0);
  }

  private static int number(Matcher parts, String group) {
    return Integer.parseInt(Objects.toString(parts.group(group), "0"));
  }

  private static Pattern pattern(String date) {
    return Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE);
  }
}
