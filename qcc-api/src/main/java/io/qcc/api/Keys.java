package io.qcc.api;

import java.util.Arrays;
import java.util.Collection;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a transaction reads and writes: a mutable, reusable set that a scheduler copies
 * when it is used.
 *
 * <p>A key named twice counts once, and a write outranks a read. Each key becomes a 64-bit id:
 *
 * <ul>
 *   <li>A {@code long}, or a boxed {@code Long}, {@code Integer}, {@code Short}, {@code Byte} or
 *       {@code Character}, is its own id. So two different ones never wait for each other.
 *   <li>A {@code String}, {@code byte[]}, {@code UUID} or {@code List} (a composite key) gets a
 *       fingerprint of its content.
 *   <li>Any other object goes by its {@code hashCode}.
 * </ul>
 *
 * <p>Equal ids cost a needless wait and nothing else. A null key is refused with {@link
 * NullPointerException}. An array other than {@code byte[]}, and a key beyond {@link #MAX_SIZE},
 * are refused with {@link IllegalArgumentException}.
 *
 * <p>Several threads may use one set as long as none of them changes it.
 */
public final class Keys {
  /** The most keys that one transaction may name. */
  public static final int MAX_SIZE = 1_000_000;

  private static final int MAX_SHOWN = 20;
  private static final Object[] NO_SOURCES = {};

  private final IdSet ids = new IdSet();

  /** What each id was made from, for {@link #labels}; null for a plain number. */
  private @Nullable Object[] sources = NO_SOURCES;

  private int sourcesEnd;

  /** Makes an empty set. */
  public Keys() {}

  /**
   * Starts a set with keys to write.
   *
   * @param keys single keys; for the members of a collection, use {@link #writeAll(Iterable)}
   * @return a new set
   */
  public static Keys writing(Object... keys) {
    return of(keys, true);
  }

  /**
   * Starts a set with keys to read.
   *
   * @param keys single keys; for the members of a collection, use {@link #readAll(Iterable)}
   * @return a new set
   */
  public static Keys reading(Object... keys) {
    return of(keys, false);
  }

  private static Keys of(Object[] keys, boolean write) {
    Keys set = new Keys();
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

  /**
   * Adds a key to read.
   *
   * @param key the key
   * @return this set
   */
  public Keys read(long key) {
    return add(key, false, null);
  }

  /**
   * Adds a key to read.
   *
   * @param key the key
   * @return this set
   */
  public Keys read(Object key) {
    return addObject(key, false);
  }

  /**
   * Adds a key to read.
   *
   * @param space the family that the key belongs to
   * @param key the key
   * @return this set
   */
  public Keys read(KeySpace space, long key) {
    return add(space.idOf(key), false, space);
  }

  /**
   * Adds a key to write.
   *
   * @param key the key
   * @return this set
   */
  public Keys write(long key) {
    return add(key, true, null);
  }

  /**
   * Adds a key to write.
   *
   * @param key the key
   * @return this set
   */
  public Keys write(Object key) {
    return addObject(key, true);
  }

  /**
   * Adds a key to write.
   *
   * @param space the family that the key belongs to
   * @param key the key
   * @return this set
   */
  public Keys write(KeySpace space, long key) {
    return add(space.idOf(key), true, space);
  }

  /**
   * Adds a key to read or to write.
   *
   * @param key the key
   * @param write whether it is written
   * @return this set
   */
  public Keys add(long key, boolean write) {
    return add(key, write, null);
  }

  /**
   * Adds keys to read.
   *
   * @param keys the keys
   * @return this set
   */
  public Keys readAll(long... keys) {
    for (long key : keys) {
      read(key);
    }
    return this;
  }

  /**
   * Adds keys to read.
   *
   * @param keys the keys
   * @return this set
   */
  public Keys readAll(Iterable<?> keys) {
    keys.forEach(this::read);
    return this;
  }

  /**
   * Adds keys to write.
   *
   * @param keys the keys
   * @return this set
   */
  public Keys writeAll(long... keys) {
    for (long key : keys) {
      write(key);
    }
    return this;
  }

  /**
   * Adds keys to write.
   *
   * @param keys the keys
   * @return this set
   */
  public Keys writeAll(Iterable<?> keys) {
    keys.forEach(this::write);
    return this;
  }

  /**
   * Adds the keys of another set, each to read or to write as it is there.
   *
   * @param other the other set
   * @return this set
   */
  public Keys addAll(Keys other) {
    for (int i = 0; i < other.size(); i++) {
      add(other.ids.get(i), other.isWriteAt(i), other.sourceAt(i));
    }
    return this;
  }

  /**
   * Adds the first keys of an array, each to read or to write. Keys in rising order are the
   * fastest.
   *
   * @param keys the keys
   * @param written for each, whether it is written
   * @param count how many
   * @return this set
   */
  public Keys addAll(long[] keys, boolean[] written, int count) {
    Objects.checkFromIndexSize(0, count, Math.min(keys.length, written.length));
    if (!ids.tryAppend(keys, written, count)) {
      for (int i = 0; i < count; i++) {
        ids.add(keys[i], written[i]);
      }
    }
    return this;
  }

  /**
   * Empties the set, and keeps its memory for the next use.
   *
   * @return this set
   */
  public Keys clear() {
    ids.clear();
    while (sourcesEnd > 0) {
      sources[--sourcesEnd] = null;
    }
    return this;
  }

  /** {@return the number of distinct keys} */
  public int size() {
    return ids.size();
  }

  /**
   * {@return the id of a key}
   *
   * @param position from 0 to {@link #size}, in the order in which the keys were first added
   */
  public long idAt(int position) {
    return ids.get(position);
  }

  /**
   * {@return whether a key is written}
   *
   * @param position as in {@link #idAt}
   */
  public boolean isWriteAt(int position) {
    return ids.isWritten(position);
  }

  /**
   * {@return a function from the id of a present key to a short line of text that describes it} It
   * is immutable, and so outlives changes to this set.
   */
  public LongFunction<String> labels() {
    return sourcesEnd == 0
        ? Labels.NUMBERS
        : Labels.of(ids.first(sourcesEnd), Arrays.copyOf(sources, sourcesEnd));
  }

  /**
   * {@return the position of the key with this id, or -1} It never scans a large set.
   *
   * @param id an id, as from {@link #idAt}
   */
  public int positionOf(long id) {
    return ids.positionOf(id);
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

  private @Nullable Object sourceAt(int position) {
    return position < sourcesEnd ? sources[position] : null;
  }

  private Keys addObject(Object key, boolean write) {
    return add(Fingerprints.of(key), write, Fingerprints.isInteger(key) ? null : key);
  }

  private Keys add(long id, boolean write, @Nullable Object source) {
    int position = ids.add(id, write);
    if (source != null && position >= 0) {
      keepSource(position, source);
    }
    return this;
  }

  private void keepSource(int position, Object source) {
    if (position >= sources.length) {
      sources = Arrays.copyOf(sources, Math.max(4, 2 * position));
    }
    sources[position] = source;
    sourcesEnd = position + 1;
  }
}
