package io.qcc.store.sql.logic;

import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The differences from DuckDB that docs/sql.md states. None excuses an answer by itself: it rewords
 * the query so that DuckDB means what QCC does, and the answers must then be equal.
 */
enum Difference {
  REAL_IS_DOUBLE(Difference::withDoubles),
  DISTINCT_STRINGS_ARE_SORTED(
      sql ->
          sql.replaceAll(
              "group_concat\\(DISTINCT (\\w+)\\)", "group_concat(DISTINCT $1 ORDER BY $1)"));

  private static final Pattern UNIQUE_INDEX =
      Pattern.compile("CREATE UNIQUE INDEX (\\w+) ON (\\w+) ?(\\(.*\\))");

  private final UnaryOperator<String> rewording;

  Difference(UnaryOperator<String> rewording) {
    this.rewording = rewording;
  }

  static String withDoubles(String sql) {
    return sql.replaceAll("\\b(FLOAT|REAL)\\b", "DOUBLE");
  }

  /** Returns a statement as QCC has it. The corpus drops a view just before those that read it. */
  static String forStore(String sql) {
    if (sql.matches("DROP VIEW view_\\w+")) {
      return sql.replace("VIEW", "VIEW IF EXISTS") + " CASCADE";
    }
    Matcher index = UNIQUE_INDEX.matcher(sql);
    return index.matches()
        ? "ALTER TABLE %s ADD CONSTRAINT %s UNIQUE %s"
            .formatted(index.group(2), index.group(1), index.group(3).replaceAll(" (ASC|DESC)", ""))
        : sql;
  }

  String undo(String sql) {
    return rewording.apply(sql);
  }
}
