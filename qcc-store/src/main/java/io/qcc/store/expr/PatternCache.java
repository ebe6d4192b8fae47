package io.qcc.store.expr;

import java.util.HashMap;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * The patterns that an {@link Evaluator} has compiled, so that one that many rows share is compiled
 * once. It is emptied when it is full, which only patterns that vary by the row bring about in
 * practice. Confined to one thread.
 */
final class PatternCache {
  private static final int MAX_CHARS = 1 << 15;

  /** What an entry counts for, beside the length of its pattern. */
  private static final int CHARS_PER_ENTRY = 16;

  private final Map<Key, Object> compiled = new HashMap<>();
  private long chars;

  <T> T get(Class<T> kind, String pattern, String options, BiFunction<String, String, T> compiler) {
    Key key = new Key(kind, pattern, options);
    Object known = compiled.get(key);
    if (known != null) {
      return kind.cast(known);
    } else if (chars > MAX_CHARS) {
      compiled.clear();
      chars = 0;
    }
    T made = compiler.apply(pattern, options);
    compiled.put(key, made);
    chars += CHARS_PER_ENTRY + pattern.length() + options.length();
    return made;
  }

  private record Key(Class<?> kind, String pattern, String options) {}
}
