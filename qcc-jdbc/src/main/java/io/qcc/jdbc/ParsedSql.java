package io.qcc.jdbc;

import io.qcc.store.StatementInfo;
import io.qcc.store.Store;
import java.util.LinkedHashMap;
import java.util.Map;

/** A statement in the store's SQL, with what its text tells. */
record ParsedSql(String text, StatementInfo info) {
  /** The statements that a connection has used lately. Frameworks prepare one for each call. */
  static final class Cache {
    private static final int MAX_STATEMENTS = 256;
    private static final int MAX_CHARS = 8192;

    /** From the least recently used. */
    private final Map<String, ParsedSql> recent = new LinkedHashMap<>(16, 0.75f, true);

    ParsedSql get(String text, Store store) {
      ParsedSql known = recent.get(text);
      if (known != null) {
        return known;
      }
      ParsedSql parsed = new ParsedSql(text, store.describe(text));
      if (text.length() <= MAX_CHARS) {
        recent.put(text, parsed);
      }
      if (recent.size() > MAX_STATEMENTS) {
        recent.remove(recent.keySet().iterator().next());
      }
      return parsed;
    }
  }
}
