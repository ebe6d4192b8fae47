package io.qcc.store.sql.nested;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lets a statement have two wordings of a part, where DuckDB lacks one or departs from SQL. */
final class Wording {
  private static final Pattern INNERMOST = Pattern.compile("«([^«¦»]*)¦([^«¦»]*)»");

  private Wording() {}

  static String either(String forStore, String forOracle) {
    return "«" + forStore(forStore) + "¦" + forOracle(forOracle) + "»";
  }

  static String forStore(String sql) {
    return choose(sql, 1);
  }

  static String forOracle(String sql) {
    return choose(sql, 2);
  }

  private static String choose(String sql, int group) {
    String chosen =
        INNERMOST.matcher(sql).replaceAll(part -> Matcher.quoteReplacement(part.group(group)));
    return chosen.equals(sql) ? sql : choose(chosen, group);
  }
}
