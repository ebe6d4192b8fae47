package io.qcc.store.load;

import io.qcc.store.value.Cells;
import java.time.DateTimeException;
import java.time.LocalDate;

/** Reads the usual spelling of dates and timestamps straight into cells. */
final class IsoDates {
  private IsoDates() {}

  /**
   * Parses the form 2024-12-31 quickly, without a regular expression. Returns the cell, or {@link
   * Cells#NULL} if the caller must try {@link DateParser#read}.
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
}
