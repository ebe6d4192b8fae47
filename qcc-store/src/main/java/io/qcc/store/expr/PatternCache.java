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
  private static final long MAX_BYTES = 1 << 20;

  private final Map<Key, CompiledPattern> compiled = new HashMap<>();

  /** What the patterns take but for the largest, which must not drive out the few beside it. */
  private long bytes;

  private long largestBytes;

  <T extends CompiledPattern> T get(
      Class<T> kind, String pattern, String options, BiFunction<String, String, T> compiler) {
    Key key = new Key(kind, pattern, options);
    CompiledPattern known = compiled.get(key);
    if (known != null) {
      return kind.cast(known);
    } else if (bytes > MAX_BYTES) {
      compiled.clear();
      bytes = 0;
      largestBytes = 0;
    }
    T made = compiler.apply(pattern, options);
    compiled.put(key, made);
    long added = made.heapBytes() + 2L * (pattern.length() + options.length());
    bytes += Math.min(added, largestBytes);
    largestBytes = Math.max(added, largestBytes);
    return made;
  }

  private record Key(Class<?> kind, String pattern, String options) {}
}
