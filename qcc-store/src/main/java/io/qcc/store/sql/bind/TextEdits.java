package io.qcc.store.sql.bind;

import io.qcc.store.sql.syntax.Mention;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Replacements in a stored text of SQL. They do not overlap, and count places in the original. */
final class TextEdits {
  private final String sql;

  /** By the offsets at which they start. */
  private final NavigableMap<Integer, Replacement> replacements = new TreeMap<>();

  TextEdits(String sql) {
    this.sql = sql;
  }

  /** In quotes, no name is taken for a keyword. */
  static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  void replace(Mention mention, String text) {
    replace(mention.start(), mention.end(), text);
  }

  void replace(int start, int end, String text) {
    replacements.put(start, new Replacement(end, text));
  }

  /** Returns where the first replacement at or after an offset starts, or null if none does. */
  @Nullable Integer firstFrom(int offset) {
    return replacements.ceilingKey(offset);
  }

  String result() {
    StringBuilder text = new StringBuilder();
    int copied = 0;
    for (var entry : replacements.entrySet()) {
      text.append(sql, copied, entry.getKey()).append(entry.getValue().text());
      copied = entry.getValue().end();
    }
    return text.append(sql, copied, sql.length()).toString();
  }

  private record Replacement(int end, String text) {}
}
