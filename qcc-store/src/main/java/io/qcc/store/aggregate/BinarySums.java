package io.qcc.store.aggregate;

import io.qcc.store.vector.Reservation;
import java.util.Arrays;

/**
 * An exact sum of binary fractions for each group, as in Kulisch's long accumulator. So a sum does
 * not depend on the order of its terms.
 *
 * <p>A sum is a run of <i>limbs</i>, and the limb at place {@code p} counts units of 2^(32p). A
 * term changes each limb by less than 2^32, so carries can wait for a billion terms. A run covers
 * only the places that its terms have reached, which is four or five for most columns. Whole
 * numbers are summed in one {@code long} beside the run for as long as they fit, so most sums of
 * exact numbers have no run at all.
 */
final class BinarySums {
  private static final int LIMB_BITS = 32;
  private static final long LIMB_MASK = (1L << LIMB_BITS) - 1;
  private static final int LIMBS_PER_TERM = 3;
  private static final long MAX_MERGED_LIMB = 1L << 60;
  private static final int FRACTION_BITS = 52;

  private final Reservation memory;
  private final int termsPerCarry;

  private long[] wholes = {};

  /**
   * For each group: where its run starts among the limbs, its lowest place, and its length. It is
   * empty until a run is needed.
   */
  private int[] runs = {};

  private long[] limbs = {};
  private int used;
  private int terms;

  /** The magnitude that {@link #round} works on. */
  private long[] digits = {};

  private int roundedExponent;

  BinarySums(Reservation memory) {
    this(memory, 1 << 30);
  }

  BinarySums(Reservation memory, int termsPerCarry) {
    this.memory = memory;
    this.termsPerCarry = termsPerCarry;
  }

  /** Returns the whole number that a finite double is a power of two times. */
  static long significandOf(double value) {
    long bits = Double.doubleToRawLongBits(value);
    long fraction = bits & ((1L << FRACTION_BITS) - 1);
    long magnitude =
        Math.getExponent(value) < Double.MIN_EXPONENT ? fraction : fraction | 1L << FRACTION_BITS;
    return (magnitude ^ bits >> 63) - (bits >> 63);
  }

  /** Returns the exponent that goes with {@link #significandOf}. */
  static int exponentOf(double value) {
    return Math.max(Math.getExponent(value), Double.MIN_EXPONENT) - FRACTION_BITS;
  }

  void grow(int capacity) {
    wholes = memory.resize(wholes, capacity);
    runs = runs.length == 0 ? runs : memory.resize(runs, 3L * capacity);
  }

  /** Adds a number times 2 to the power of an exponent. */
  void add(int group, long number, int exponent) {
    if (exponent == 0) {
      long before = wholes[group];
      long sum = before + number;
      if (((before ^ sum) & (number ^ sum)) >= 0) {
        wholes[group] = sum;
        return;
      }
      spill(group);
    }
    addToRun(group, number, exponent);
  }

  void addProduct(int group, long one, long other, int exponent) {
    long low = one * other;
    add(group, low, exponent);
    add(group, Math.multiplyHigh(one, other) + (low >>> 63), exponent + Long.SIZE);
  }

  /** Adds a sum of another instance, limb by limb where that leaves room for the waiting terms. */
  void addSum(int group, BinarySums other, int theirs) {
    add(group, other.wholes[theirs], 0);
    int length = other.lengthOf(theirs);
    if (length == 0) {
      return;
    }
    int lowest = other.runs[3 * theirs + 1];
    cover(group, lowest, length);
    for (int i = 0; i < length; i++) {
      long limb = other.limbs[other.runs[3 * theirs] + i];
      int at = runs[3 * group] + lowest + i - runs[3 * group + 1];
      if ((Math.abs(limb) | Math.abs(limbs[at])) < MAX_MERGED_LIMB) {
        limbs[at] += limb;
      } else {
        add(group, limb, LIMB_BITS * (lowest + i));
      }
    }
  }

  /** Adds a multiple of a sum of another instance. */
  void addMultiple(int group, BinarySums other, int theirs, long factor, int exponent) {
    addProduct(group, other.wholes[theirs], factor, exponent);
    for (int i = 0; i < other.lengthOf(theirs); i++) {
      int place = other.runs[3 * theirs + 1] + i;
      long limb = other.limbs[other.runs[3 * theirs] + i];
      if (limb != 0) {
        addProduct(group, limb, factor, exponent + LIMB_BITS * place);
      }
    }
  }

  /** Subtracts the product of the sums that two other instances have for one of their groups. */
  void subtractProduct(int group, BinarySums one, BinarySums other, int theirs) {
    if (one.wholes[theirs] == Long.MIN_VALUE) {
      one.spill(theirs); // It has no negation.
    }
    addMultiple(group, other, theirs, -one.wholes[theirs], 0);
    for (int i = 0; i < one.lengthOf(theirs); i++) {
      long limb = one.limbs[one.runs[3 * theirs] + i];
      if (limb != 0) {
        addMultiple(group, other, theirs, -limb, LIMB_BITS * (one.runs[3 * theirs + 1] + i));
      }
    }
  }

  void negate() {
    Arrays.setAll(limbs, i -> -limbs[i]);
  }

  void clear(int group) {
    wholes[group] = 0;
    if (lengthOf(group) > 0) {
      Arrays.fill(limbs, runs[3 * group], runs[3 * group] + lengthOf(group), 0);
    }
  }

  /** Returns the double nearest to a sum of doubles. One that is subnormal needs no rounding. */
  double toDouble(int group) {
    double rounded = round(group);
    return Math.scalb(rounded, roundedExponent);
  }

  /**
   * Returns a sum rounded to a double's precision, but divided by 2 to the power of {@link
   * #roundedExponent}, so that it is within a double's range.
   */
  double round(int group) {
    if (lengthOf(group) == 0) {
      roundedExponent = 0;
      return (double) wholes[group];
    }
    spill(group);
    int top = lengthOf(group) + 1;
    int sign = carryIntoDigits(group, 1) ? 1 : -1;
    if (sign < 0) {
      carryIntoDigits(group, -1);
    }
    while (top >= 0 && digits[top] == 0) {
      top--;
    }
    if (top < 0) {
      roundedExponent = 0;
      return 0;
    }
    int spare = Long.numberOfLeadingZeros(digits[top]) - LIMB_BITS;
    long third = (top < 2 ? 0 : digits[top - 2]) << spare;
    long bits = (digits[top] << LIMB_BITS | (top < 1 ? 0 : digits[top - 1])) << spare;
    bits |= third >>> LIMB_BITS;
    long dropped = (third & LIMB_MASK) | (bits & 1);
    for (int i = 0; i < top - 2; i++) {
      dropped |= digits[i];
    }
    roundedExponent = LIMB_BITS * (runs[3 * group + 1] + top - 1) - spare + 1;
    // The last bit says whether any were dropped, which tells a tie from a sum just above one.
    return sign * (double) (bits >>> 1 | Long.signum(dropped));
  }

  int roundedExponent() {
    return roundedExponent;
  }

  /** Returns false if the sum times the sign is negative. */
  private boolean carryIntoDigits(int group, int sign) {
    int length = runs[3 * group + 2];
    digits = digits.length < length + 2 ? new long[length + 2] : digits;
    long carried = 0;
    for (int i = 0; i < length + 2; i++) {
      carried += i < length ? sign * limbs[runs[3 * group] + i] : 0;
      digits[i] = carried & LIMB_MASK;
      carried >>= LIMB_BITS;
    }
    return carried == 0;
  }

  private int lengthOf(int group) {
    return runs.length == 0 ? 0 : runs[3 * group + 2];
  }

  /** Moves a group's whole number into its run. */
  private void spill(int group) {
    addToRun(group, wholes[group], 0);
    wholes[group] = 0;
  }

  private void addToRun(int group, long number, int exponent) {
    if (number != 0) {
      addTerm(group, number, exponent);
      if (++terms == termsPerCarry) {
        carry();
      }
    }
  }

  private void addTerm(int group, long number, int exponent) {
    int at = cover(group, exponent >> 5, LIMBS_PER_TERM);
    int shift = exponent & (LIMB_BITS - 1);
    long low = number << shift;
    limbs[at] += low & LIMB_MASK;
    limbs[at + 1] += low >>> LIMB_BITS;
    limbs[at + 2] += number >> 1 >> (63 - shift);
  }

  /** Makes a run have so many limbs from some place on, and returns where the first of them is. */
  private int cover(int group, int place, int count) {
    if (runs.length == 0) {
      runs = memory.ints(3L * wholes.length);
    }
    int offset = place - runs[3 * group + 1];
    if (offset < 0 || offset + count > runs[3 * group + 2]) {
      widen(group, place, place + count);
      offset = place - runs[3 * group + 1];
    }
    return runs[3 * group] + offset;
  }

  /** Moves a run to a longer one. It grows by half at least, so little is left behind unused. */
  private void widen(int group, int from, int to) {
    int length = runs[3 * group + 2];
    int lowest = length == 0 ? from : runs[3 * group + 1];
    int end = lowest + length;
    int newLowest = from < lowest ? Math.min(from, lowest - length / 2) : lowest;
    int newEnd = to > end ? Math.max(to, end + length / 2) : end;
    if (used + newEnd - newLowest > limbs.length) {
      limbs = memory.resize(limbs, 2L * used + newEnd - newLowest);
    }
    for (int i = 0; i < length; i++) {
      limbs[used + lowest - newLowest + i] = limbs[runs[3 * group] + i];
    }
    runs[3 * group] = used;
    runs[3 * group + 1] = newLowest;
    runs[3 * group + 2] = newEnd - newLowest;
    used += newEnd - newLowest;
  }

  /** Makes every limb small again, by taking out its high half and adding that as a term. */
  private void carry() {
    terms = 0;
    for (int group = 0; 3 * group < runs.length; group++) {
      for (int i = runs[3 * group + 2] - 1; i >= 0; i--) {
        long excess = limbs[runs[3 * group] + i] / (1L << LIMB_BITS);
        if (excess != 0) {
          limbs[runs[3 * group] + i] -= excess << LIMB_BITS;
          addTerm(group, excess, LIMB_BITS * (runs[3 * group + 1] + i + 1));
        }
      }
    }
  }
}
