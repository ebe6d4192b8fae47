package io.qcc.store.load;

import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a type must be able to hold, and what is odd, if a column is read in one notation. */
final class ValueRange {
  private static final int DOUBLE_DIGITS = 17;

  /** So many numbers other than zero vote on whether a column is money. */
  private static final int MAX_VOTERS = 512;

  private static final int MONEY_SCALE = 4;

  /** What is left when doubles of money are subtracted has fewer digits than this. */
  private static final int RESIDUE_DIGITS = 38;

  /**
   * A DECIMAL with more places would leave a table's later rows too few digits before the point.
   */
  private static final int MAX_WIDENED_SCALE = 9;

  /** The first field with each oddity, in the order of the file. */
  final Map<Oddity, Example> oddities = new LinkedHashMap<>();

  /** Two fields such as 10.1 and 10.10, which have one value, or else none. */
  List<Example> merged = List.of();

  /** The first NaN or infinity. */
  @Nullable Example notFinite;

  boolean hasSeparator;
  boolean isAllHexadecimal = true;
  boolean hasTime;

  private boolean hasExponent;

  private boolean beyondDouble;
  private int scale;
  private BigDecimal largest = BigDecimal.ZERO;
  private int voters;
  private int votesForMoney;

  /** The first fractions, by their values, which are kept to find a second spelling of one. */
  private final Map<BigDecimal, Example> fractions = new HashMap<>();

  private final int maxFractions;

  /** The scale without trailing zeros. */
  private int neededScale;

  /** The field with the most places, or the first with a time other than midnight. */
  private @Nullable Example finest;

  private @Nullable Example greatest;

  /** Makes one that does not look for two spellings of a value. */
  ValueRange() {
    this(0);
  }

  ValueRange(int maxFractions) {
    this.maxFractions = maxFractions;
  }

  void add(Example example, String text, List<Oddity> found) {
    found.forEach(oddity -> oddities.putIfAbsent(oddity, example));
    if (example.value() instanceof LocalDateTime time) {
      boolean isMidnight = time.toLocalTime().equals(LocalTime.MIDNIGHT);
      hasTime = true;
      finest = finest == null && !isMidnight ? example : finest;
    } else if (example.value() instanceof BigDecimal number) {
      addNumber(number, example, text);
    } else if (example.value() instanceof Double) {
      notFinite = notFinite == null ? example : notFinite;
      isAllHexadecimal = false;
    }
  }

  private void addNumber(BigDecimal number, Example example, String text) {
    boolean isScientific = NumberParser.hasExponent(text);
    hasExponent |= isScientific;
    hasSeparator = hasSeparator || NumberParser.hasSeparator(text);
    isAllHexadecimal = isAllHexadecimal && NumberParser.isHexadecimal(text);
    beyondDouble |=
        (number.precision() > 15 || Math.abs(number.scale()) > 290) && !fitsDouble(number);
    scale = Math.max(scale, number.scale());
    if (number.scale() > neededScale && number.stripTrailingZeros().scale() > neededScale) {
      neededScale = number.stripTrailingZeros().scale();
      finest = example;
    }
    if (number.abs().compareTo(largest) > 0) {
      largest = number.abs();
      greatest = example;
    }
    weigh(number, example, isScientific);
  }

  /** Gathers what the first numbers tell of the column's kind. */
  private void weigh(BigDecimal number, Example example, boolean isScientific) {
    if (voters < MAX_VOTERS && number.signum() != 0) {
      voters++;
      votesForMoney += !isScientific && number.scale() <= MONEY_SCALE ? 1 : 0;
    }
    if (number.scale() > 0 && !isScientific && maxFractions > 0 && merged.isEmpty()) {
      findOtherSpelling(number, example);
    }
  }

  private void findOtherSpelling(BigDecimal number, Example example) {
    BigDecimal value = number.stripTrailingZeros();
    Example earlier = fractions.get(value);
    if (earlier != null && ((BigDecimal) earlier.value()).scale() != number.scale()) {
      merged = List.of(earlier, example);
    } else if (earlier == null && fractions.size() < maxFractions) {
      fractions.put(value, example);
    }
  }

  /** Returns the first field with an oddity of this kind, or null. */
  @Nullable Example first(Oddity.Kind kind) {
    for (Map.Entry<Oddity, Example> each : oddities.entrySet()) {
      if (each.getKey().kind() == kind) {
        return each.getValue();
      }
    }
    return null;
  }

  /** Returns the different labels of the oddities of some kinds. */
  List<String> labels(Oddity.Kind... kinds) {
    return oddities.keySet().stream()
        .filter(oddity -> List.of(kinds).contains(oddity.kind()))
        .map(Oddity::label)
        .distinct()
        .toList();
  }

  List<String> units() {
    return labels(Oddity.Kind.UNIT, Oddity.Kind.TAG);
  }

  /** Returns the narrowest type that holds every number with no digit lost. */
  Type numberType() {
    if (notFinite != null) {
      return beyondDouble ? Type.STRING : Type.DOUBLE;
    } else if (fitsCell(largest, scale)) {
      return scale == 0 ? Type.INTEGER : Type.decimal(scale);
    }
    boolean isMoney = scale <= RESIDUE_DIGITS && takesResidue(largest);
    return hasExponent && !beyondDouble && !isMoney ? Type.DOUBLE : Type.NUMERIC;
  }

  /**
   * Whether the column stays exact with this number in it, even if that has an exponent. A
   * spreadsheet leaves a residue such as 9.09495E-13 among amounts, whose sum must not be rounded.
   */
  boolean takesResidue(BigDecimal number) {
    return 2 * votesForMoney > voters
        && number.scale() <= RESIDUE_DIGITS
        && number.precision() - number.scale() <= DOUBLE_DIGITS;
  }

  /** Returns a table's type if that holds the values, and else a wider one, if there is one. */
  Type widen(Type stored) {
    if (stored.equals(Type.DATE)) {
      return finest == null ? stored : Type.TIMESTAMP;
    } else if (stored.kind() != Type.Kind.INTEGER && stored.kind() != Type.Kind.DECIMAL) {
      return stored;
    } else if (neededScale <= stored.scale()) {
      return fitsCell(largest, stored.scale()) ? stored : Type.NUMERIC;
    }
    return neededScale <= MAX_WIDENED_SCALE && fitsCell(largest, neededScale)
        ? Type.decimal(neededScale)
        : Type.NUMERIC;
  }

  /** Returns the field for whose sake a table's type is widened. */
  @Nullable Example beyond(Type stored) {
    return stored.equals(Type.DATE) || neededScale > stored.scale() ? finest : greatest;
  }

  static boolean fitsCell(BigDecimal number, int scale) {
    return scale <= Type.MAX_SCALE
        && number.abs().movePointRight(scale).toBigInteger().bitLength() < Long.SIZE;
  }

  /** Whether the nearest double, rounded to as many digits as the number has, equals the number. */
  static boolean fitsDouble(BigDecimal number) {
    double near = number.doubleValue();
    return Double.isFinite(near)
        && number.precision() <= DOUBLE_DIGITS + 2
        && new BigDecimal(near).round(new MathContext(number.precision())).compareTo(number) == 0;
  }
}
