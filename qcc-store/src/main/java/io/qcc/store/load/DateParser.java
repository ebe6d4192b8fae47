package io.qcc.store.load;

import io.qcc.store.load.Oddity.Kind;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Parses dates and timestamps in their common spellings. A time with a zone is converted to UTC.
 */
final class DateParser {
  private static final int MIN_CHARS = 5;
  private static final int MAX_CHARS = 100;
  private static final String CLOCK =
      "(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,12}))?)?"
          + " ?(?<half>[AP]\\.?M\\.?)?";

  /** An offset may be followed by its zone's name, which then adds nothing. */
  private static final String ZONE =
      " ?(?:(?<offset>Z|(?:UTC|GMT)?[-+]\\d\\d?(?::?\\d\\d)?)(?: [a-z]{3,5}| ?\\[[-+\\w/]+]| \\([a-z ]+\\))?"
          + "|(?<zone>[a-z]{3,4}|[a-z]+/[-+\\w/]+))?";

  private static final String TIME = "(?:(?:T|,? | at )" + CLOCK + ZONE + ")?";
  private static final String WEEKDAY = "(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? )?";
  private static final String NAMED_MONTH = "(?<month>[a-z]{3,9})";
  private static final String DAY = "(?<day>\\d\\d?)";
  private static final String MONTH = "(?<month>\\d\\d?)";
  private static final String YEAR = "(?<year>\\d{4}|\\d\\d)";
  private static final String LONG_YEAR = "(?<year>\\d{4})";
  private static final String ANY_MONTH = "([-/.])(?<month>\\d\\d?|[a-z]{3,9})\\2";

  private static final Pattern COMPACT =
      pattern(LONG_YEAR + "(?<month>\\d\\d)(?<day>\\d\\d)" + TIME);

  /** The spellings that every order reads alike, unless its own pattern has matched first. */
  private static final List<Pattern> COMMON =
      List.of(
          pattern(LONG_YEAR + ANY_MONTH + DAY + TIME),
          pattern(
              WEEKDAY
                  + DAY
                  + "(?:st|nd|rd|th|\\.)?[- /]?"
                  + NAMED_MONTH
                  + "\\.?,?[- /]?"
                  + YEAR
                  + TIME),
          pattern(
              WEEKDAY
                  + NAMED_MONTH
                  + "\\.?[- ]"
                  + DAY
                  + "(?:st|nd|rd|th)?,?[- ]"
                  + LONG_YEAR
                  + TIME),
          pattern(WEEKDAY + NAMED_MONTH + " " + DAY + " " + CLOCK + ZONE + " " + LONG_YEAR),
          pattern(LONG_YEAR + "[年년] ?" + MONTH + "[月월] ?" + DAY + "[日일]" + TIME),
          COMPACT);

  private static final List<Pattern> DAY_FIRST =
      before(pattern(DAY + "([-/.]|\\. )" + MONTH + "\\2" + YEAR + TIME));
  private static final List<Pattern> MONTH_FIRST =
      before(pattern(MONTH + "([-/.])" + DAY + "\\2" + YEAR + TIME));
  private static final List<Pattern> YEAR_FIRST =
      before(pattern("(?<year>\\d\\d)" + ANY_MONTH + DAY + TIME));

  private static final Pattern HYPHENS = Pattern.compile("\\d+-\\d+-");
  private static final Pattern VERSION =
      Pattern.compile("\\d\\.|\\d+\\.\\d\\.|\\d+\\.\\d+\\.\\d\\b");
  private static final Pattern SERIAL = Pattern.compile("[1-9]\\d{4}(?:[.,]\\d+)?");

  /** The day 0 of spreadsheets, for all dates after February 1900. */
  private static final LocalDate SERIAL_EPOCH = LocalDate.of(1899, 12, 30);

  /** A year of two digits is one from 1969 to 2068, as it is in POSIX. */
  private static final int FIRST_SHORT_YEAR = 1969;

  /** From this year on, two digits are as likely to be a year of birth in the last century. */
  private static final int FIRST_DOUBTFUL_YEAR = 2030;

  private DateParser() {}

  /**
   * Returns a LocalDate or a LocalDateTime, or null if the text is neither. Its spaces must have
   * been {@linkplain Spaces#normalize normalized}.
   */
  static @Nullable Object read(String text, Notation order, Consumer<Oddity> oddities) {
    if (text.length() < MIN_CHARS || text.length() > MAX_CHARS) {
      return null;
    }
    List<Pattern> patterns =
        order == Notation.DAY_FIRST
            ? DAY_FIRST
            : order == Notation.MONTH_FIRST ? MONTH_FIRST : YEAR_FIRST;
    for (Pattern pattern : startsWithYear(text) ? COMMON : patterns) {
      Matcher parts = pattern.matcher(text);
      if (parts.matches()) {
        try {
          LocalDate date = date(text, parts, oddities);
          return parts.group("hour") == null ? date : at(date, parts, oddities);
        } catch (DateTimeException noSuchDate) {
          return null;
        }
      }
    }
    return SERIAL.matcher(text).matches() ? serial(text, oddities) : null;
  }

  /** Whether the text starts with four digits, so that every order reads it alike. */
  static boolean startsWithYear(String text) {
    for (int i = 0; i < 4; i++) {
      if (i == text.length() || !Character.isDigit(text.charAt(i))) {
        return false;
      }
    }
    return true;
  }

  private static LocalDate date(String text, Matcher parts, Consumer<Oddity> oddities) {
    int year = number(parts, "year");
    if (parts.group("year").length() == 2) {
      year = FIRST_SHORT_YEAR + Math.floorMod(year - FIRST_SHORT_YEAR, 100);
      oddities.accept(new Oddity(Kind.SHORT_YEAR));
      if (year >= FIRST_DOUBTFUL_YEAR) {
        oddities.accept(new Oddity(Kind.CENTURY));
      }
      if (HYPHENS.matcher(text).lookingAt()) {
        oddities.accept(new Oddity(Kind.HYPHENS));
      } else if (VERSION.matcher(text).lookingAt()
          && Character.isDigit(parts.group("month").charAt(0))) {
        oddities.accept(new Oddity(Kind.TERSE));
      }
    } else if (parts.pattern().equals(COMPACT) && parts.group("hour") == null) {
      oddities.accept(new Oddity(Kind.TERSE));
    }
    return LocalDate.of(year, month(parts.group("month")), number(parts, "day"));
  }

  private static LocalDateTime at(LocalDate date, Matcher parts, Consumer<Oddity> oddities) {
    int hour = number(parts, "hour");
    String half = parts.group("half");
    if (half != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (Character.toUpperCase(half.charAt(0)) == 'P' ? 12 : 0);
    }
    String fraction = Objects.toString(parts.group("fraction"), "") + "000000";
    if (Long.parseLong("0" + fraction.substring(6)) != 0) {
      oddities.accept(new Oddity(Kind.NANOSECONDS));
    }
    int nanos = Integer.parseInt(fraction.substring(0, 6)) * 1000;
    LocalDateTime time = date.atTime(hour, number(parts, "minute"), number(parts, "second"), nanos);
    String zone = parts.group("offset") != null ? parts.group("offset") : parts.group("zone");
    oddities.accept(new Oddity(zone == null ? Kind.LOCAL_TIME : Kind.ZONED_TIME));
    return zone == null
        ? time
        : LocalDateTime.ofInstant(
            time.atZone(Zones.of(zone, oddities)).toInstant(), ZoneOffset.UTC);
  }

  /** The fraction is the time of day. It is rounded to seconds, since it is seldom exact. */
  private static LocalDateTime serial(String text, Consumer<Oddity> oddities) {
    oddities.accept(new Oddity(Kind.SERIAL));
    BigDecimal seconds =
        new BigDecimal(text.replace(',', '.')).multiply(BigDecimal.valueOf(86_400));
    return SERIAL_EPOCH
        .atStartOfDay()
        .plusSeconds(seconds.setScale(0, RoundingMode.HALF_UP).longValue());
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

  private static List<Pattern> before(Pattern own) {
    return Stream.concat(Stream.of(own), COMMON.stream()).toList();
  }

  private static Pattern pattern(String regex) {
    return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
  }
}
