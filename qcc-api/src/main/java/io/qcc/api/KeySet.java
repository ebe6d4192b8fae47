package io.qcc.api;

import java.util.Arrays;
import java.util.Collection;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The only implementation of {@link Keys}. {@code Keys} is an interface so that {@code
 * Keys.writing(a).reading(b)} does not compile: on a class it would call the static method, and
 * silently leave {@code a} unprotected.
 */
final class KeySet implements Keys {
  private static final int MAX_SHOWN = 20;
  private static final Object[] NO_SOURCES = {};

  private final IdSet ids = new IdSet();

  /**
   * For each id, the object or key space that it was made from, or null for a plain number. Only
   * labels need these.
   */
  private @Nullable Object[] sources = NO_SOURCES;

  private int sourcesEnd;

  static Keys of(Object[] keys, boolean write) {
    KeySet set = new KeySet();
    for (Object key : Objects.requireNonNull(keys, "A key must not be null")) {
      if (key instanceof Collection) {
        throw new IllegalArgumentException(
            "A collection as one key would protect none of its members: use writeAll or readAll"
                + " for them, or write(list) for a composite key");
      }
      set.addObject(key, write);
    }
    return set;
  }

  @Override
  public Keys read(long key) {
    return add(key, false, null);
  }

  @Override
  public Keys read(Object key) {
    return addObject(key, false);
  }

  @Override
  public Keys read(KeySpace space, long key) {
    return add(space.idOf(key), false, space);
  }

  @Override
  public Keys write(long key) {
    return add(key, true, null);
  }

  @Override
  public Keys write(Object key) {
    return addObject(key, true);
  }

  @Override
  public Keys write(KeySpace space, long key) {
    return add(space.idOf(key), true, space);
  }

  @Override
  public Keys add(long key, boolean write) {
    return add(key, write, null);
  }

  @Override
  public Keys readAll(long... keys) {
    for (long key : keys) {
      read(key);
    }
    return this;
  }

  @Override
  public Keys readAll(Iterable<?> keys) {
    keys.forEach(this::read);
    return this;
  }

  @Override
  public Keys writeAll(long... keys) {
    for (long key : keys) {
      write(key);
    }
    return this;
  }

  @Override
  public Keys writeAll(Iterable<?> keys) {
    keys.forEach(this::write);
    return this;
  }

  @Override
  public Keys addAll(Keys other) {
    KeySet set = (KeySet) other;
    for (int i = 0; i < set.size(); i++) {
      add(set.idAt(i), set.isWriteAt(i), set.sourceAt(i));
    }
    return this;
  }

  @Override
  public Keys addAll(long[] keys, boolean[] written, int count) {
    Objects.checkFromIndexSize(0, count, Math.min(keys.length, written.length));
    if (!ids.tryAppend(keys, written, count)) {
      for (int i = 0; i < count; i++) {
        ids.add(keys[i], written[i]);
      }
    }
    return this;
  }

  @Override
  public Keys clear() {
    ids.clear();
    while (sourcesEnd > 0) {
      sources[--sourcesEnd] = null;
    }
    return this;
  }

  @Override
  public int size() {
    return ids.size();
  }

  @Override
  public long idAt(int index) {
    return ids.get(index);
  }

  @Override
  public boolean isWriteAt(int index) {
    return ids.isWritten(index);
  }

  @Override
  public LongFunction<String> labels() {
    return sourcesEnd == 0
        ? Labels.NUMBERS
        : Labels.of(ids.first(sourcesEnd), Arrays.copyOf(sources, sourcesEnd));
  }

  @Override
  public int positionOf(long id) {
    return ids.indexOf(id);
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "[", "]");
    for (int i = 0; i < Math.min(size(), MAX_SHOWN); i++) {
      text.add((isWriteAt(i) ? "write " : "read ") + Labels.ofKey(ids.get(i), sourceAt(i)));
    }
    if (size() > MAX_SHOWN) {
      text.add("and " + (size() - MAX_SHOWN) + " more");
    }
    return text.toString();
  }

  private @Nullable Object sourceAt(int index) {
    return index < sourcesEnd ? sources[index] : null;
  }

  private Keys addObject(Object key, boolean write) {
    return add(Fingerprints.of(key), write, Fingerprints.isInteger(key) ? null : key);
  }

  private Keys add(long id, boolean write, @Nullable Object source) {
    int index = ids.add(id, write);
    if (source != null && index >= 0) {
      keepSource(index, source);
    }
    return this;
  }

  private void keepSource(int index, Object source) {
    if (index >= sources.length) {
      sources = Arrays.copyOf(sources, Math.max(4, 2 * index));
    }
    sources[index] = source;
    sourcesEnd = index + 1;
  }
}
