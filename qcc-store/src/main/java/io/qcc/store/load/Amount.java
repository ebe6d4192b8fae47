package io.qcc.store.load;

import java.util.Currency;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A field taken apart into a number and its unit, which is a currency or a percent sign.
 *
 * @param number the field without its unit, and with its sign or brackets
 * @param isTag whether the field may as well be a code, as TOP10 or 42R may
 */
record Amount(String number, String unit, boolean isTag) {
  private static final int MAX_CHARS = 64;
  private static final String UNIT = "([\\p{L}\\p{Sc}%‰][\\p{L}\\p{M}\\p{Sc}/]{0,4}+\\.??)";
  private static final String SIGN = "[-+−–(]";
  private static final Pattern UNIT_FIRST =
      Pattern.compile("(" + SIGN + "?) ?" + UNIT + " ?(" + SIGN + "?) ?(\\d.*|[.,]\\d+\\)?|)");
  private static final Pattern UNIT_LAST = Pattern.compile("(.*[-–\\d)]) ?" + UNIT + " ?([-)]?)");

  /** A sign may have a country's letters beside it, as in US$, R$ or $CA. */
  private static final Pattern SYMBOL = Pattern.compile("[A-Z]{0,3}\\p{Sc}|\\p{Sc}[A-Z]{1,3}|[%‰]");

  /** A code may say which dollar a sign means, as in $5 USD or 5 $ CA. */
  private static final Pattern QUALIFIED = Pattern.compile("(.*\\p{Sc}.*) ([A-Z]{2,3})");

  private static final Set<String> COUNTRIES = Set.of(Locale.getISOCountries());

  /** Before bare digits these still mean money, whereas TOP, ALL or CAD may start a code. */
  private static final Set<String> MAJOR = Set.of("USD", "EUR", "GBP", "JPY", "CHF", "CNY", "INR");

  private static final Set<String> ISO_CODES =
      Currency.getAvailableCurrencies().stream()
          .map(Currency::getCurrencyCode)
          .collect(Collectors.toUnmodifiableSet());

  /** The signs that are made of letters, each without the point that may follow it. */
  private static final Set<String> WORDS =
      Set.of(
          "kr", "Kr", "zł", "Kč", "Ft", "lei", "Lei", "kn", "Fr", "SFr", "TL", "R", "Rs", "Rp",
          "RM", "RMB", "S/", "Bs", "Gs", "Ksh", "KSh", "лв", "руб", "р", "грн", "дин", "ден", "đ",
          "円", "元", "원", "Euro", "euro", "euros");

  /** Returns null unless the text has a unit at one end. Its number may yet be none. */
  static @Nullable Amount of(String text) {
    if (text.length() > MAX_CHARS) {
      return null;
    }
    Matcher qualified = QUALIFIED.matcher(text);
    if (qualified.matches() && isCountryOrCurrency(qualified.group(2))) {
      Amount amount = withOneUnit(qualified.group(1));
      if (amount != null) {
        return new Amount(amount.number, amount.unit + " " + qualified.group(2), false);
      }
    }
    return withOneUnit(text);
  }

  private static @Nullable Amount withOneUnit(String text) {
    boolean isWord = text.chars().allMatch(c -> c < 128 && Character.isLetterOrDigit(c));
    Matcher first = UNIT_FIRST.matcher(text);
    if (first.matches() && isUnit(first.group(2))) {
      String unit = first.group(2);
      String number = first.group(1) + first.group(3) + first.group(4);
      return new Amount(number, unit, isWord && !MAJOR.contains(unit));
    }
    Matcher last = UNIT_LAST.matcher(text);
    if (last.matches() && isUnit(last.group(2))) {
      String unit = last.group(2);
      return new Amount(last.group(1) + last.group(3), unit, isWord && unit.length() == 1);
    }
    return null;
  }

  private static boolean isCountryOrCurrency(String code) {
    return code.length() == 2 ? COUNTRIES.contains(code) : ISO_CODES.contains(code);
  }

  private static boolean isUnit(String unit) {
    return ISO_CODES.contains(unit)
        || WORDS.contains(unit.endsWith(".") ? unit.substring(0, unit.length() - 1) : unit)
        || SYMBOL.matcher(unit).matches();
  }

  /** Whether a unit is money that has no thousandths, so that 1.400 of it is over a thousand. */
  static boolean hasNoThousandths(String unit) {
    return ISO_CODES.contains(unit)
        ? Currency.getInstance(unit).getDefaultFractionDigits() < 3
        : !unit.equals("%") && !unit.equals("‰");
  }
}
