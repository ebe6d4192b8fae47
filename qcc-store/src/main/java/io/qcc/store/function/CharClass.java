package io.qcc.store.function;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.LongStream;

/** The characters that one step of a regular expression takes. Immutable. */
final class CharClass {
  static final int ASCII = 128;

  /** The names of Unicode's general categories, by their numbers in {@link Character}. */
  private static final List<String> CATEGORIES =
      List.of(
          "Cn Lu Ll Lt Lm Lo Mn Me Mc Nd Nl No Zs Zl Zp Cc Cf -- Co Cs Pd Ps Pe Pc Po Sm Sc Sk So Pi Pf"
              .split(" ", -1));

  private static final int CASED_LETTERS =
      1 << Character.UPPERCASE_LETTER
          | 1 << Character.LOWERCASE_LETTER
          | 1 << Character.TITLECASE_LETTER;

  /** Sorted and disjoint ranges, each from its start to just before its end. */
  private final int[] bounds;

  private final int categories;
  private final boolean negated;
  private final boolean ignoresCase;

  /** The answers for ASCII, worked out ahead. */
  private final BitSet ascii = new BitSet(ASCII);

  private CharClass(int[] bounds, int categories, boolean negated, boolean ignoresCase) {
    this.bounds = bounds;
    this.categories = categories;
    this.negated = negated;
    this.ignoresCase = ignoresCase;
    for (int point = 0; point < ASCII; point++) {
      ascii.set(point, computeContains(point));
    }
  }

  boolean contains(int point) {
    return point < ASCII ? ascii.get(point) : computeContains(point);
  }

  void addAsciiTo(BitSet points) {
    points.or(ascii);
  }

  private boolean computeContains(int point) {
    boolean found = lists(point);
    if (!found && ignoresCase && hasSimpleCase(point)) {
      int upper = Character.toUpperCase(point);
      found = lists(upper) || lists(Character.toLowerCase(upper));
    }
    return found != negated;
  }

  private boolean lists(int point) {
    int index = Arrays.binarySearch(bounds, point);
    boolean inRange = (index >= 0 ? index : -index - 2) % 2 == 0;
    return inRange || (categories != 0 && (categories >> Character.getType(point) & 1) != 0);
  }

  /** The Turkish dotted capital and dotless small I are no other case of the English letter. */
  private static boolean hasSimpleCase(int point) {
    return point != 0x130 && point != 0x131;
  }

  /** Collects ranges and categories in any order. */
  static final class Builder {
    private final LongStream.Builder ranges = LongStream.builder();
    private final boolean ignoresCase;
    private int categories;

    Builder(boolean ignoresCase) {
      this.ignoresCase = ignoresCase;
    }

    Builder add(int first, int last) {
      if (ignoresCase && first == last && hasSimpleCase(first)) {
        addRange(Character.toUpperCase(first), Character.toUpperCase(first));
        addRange(Character.toLowerCase(first), Character.toLowerCase(first));
      }
      addRange(first, last);
      return this;
    }

    /** Adds ranges that are given in order by their first and last characters, or all others. */
    void addAll(String pairs, boolean others) {
      int next = 0;
      for (int i = 0; i < pairs.length(); i += 2) {
        addRange(
            others ? next : pairs.charAt(i), others ? pairs.charAt(i) - 1 : pairs.charAt(i + 1));
        next = pairs.charAt(i + 1) + 1;
      }
      if (others) {
        addRange(next, Character.MAX_CODE_POINT);
      }
    }

    /** Adds a category such as L or Lu, or all others. Returns false if there is no such one. */
    boolean addCategory(String name, boolean others) {
      int named = 0;
      for (int type = 0; type < CATEGORIES.size(); type++) {
        named |= CATEGORIES.get(type).startsWith(name) ? 1 << type : 0;
      }
      if (ignoresCase && (named & CASED_LETTERS) != 0) {
        named |= CASED_LETTERS;
      }
      categories |= others ? ~named : named;
      return named != 0;
    }

    CharClass build(boolean negated) {
      long[] sorted = ranges.build().sorted().toArray();
      int[] bounds = new int[2 * sorted.length];
      int count = 0;
      for (long range : sorted) {
        int start = (int) (range >> Integer.SIZE);
        int end = (int) range;
        if (count > 0 && start <= bounds[count - 1]) {
          bounds[count - 1] = Math.max(bounds[count - 1], end);
        } else {
          bounds[count++] = start;
          bounds[count++] = end;
        }
      }
      return new CharClass(Arrays.copyOf(bounds, count), categories, negated, ignoresCase);
    }

    private void addRange(int first, int last) {
      if (first <= last) {
        ranges.add((long) first << Integer.SIZE | (last + 1));
      }
    }
  }
}
