package io.qcc.store.sqlstate;

import java.util.List;
import java.util.function.Predicate;

/** Makes the names by which failures know the constraints that were given none. */
public final class ConstraintNames {
  /** Leaves room for the suffix and a number within the limit on a name. */
  private static final int MAX_STEM_CHARS = 1000;

  private ConstraintNames() {}

  /**
   * Returns a name as PostgreSQL makes it, such as {@code sale_shop_fkey}. If that is taken, the
   * lowest number that frees it follows.
   */
  public static String make(
      String table, List<String> columns, String suffix, Predicate<String> isTaken) {
    String stem = columns.isEmpty() ? table : table + "_" + String.join("_", columns);
    if (stem.length() > MAX_STEM_CHARS) {
      boolean splitsPair = Character.isLowSurrogate(stem.charAt(MAX_STEM_CHARS));
      stem = stem.substring(0, splitsPair ? MAX_STEM_CHARS - 1 : MAX_STEM_CHARS);
    }
    String name = stem + "_" + suffix;
    for (int number = 1; isTaken.test(name); number++) {
      name = stem + "_" + suffix + number;
    }
    return name;
  }
}
