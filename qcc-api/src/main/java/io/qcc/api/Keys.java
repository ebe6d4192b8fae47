package io.qcc.api;

import io.qcc.api.keys.DeclaredKeys;
import java.util.function.LongFunction;

/**
 * The keys that a transaction reads, writes and accumulates: a mutable, reusable set that a
 * scheduler copies when it is used.
 *
 * <p>A key named twice counts once, and is written if it is named in two different ways. Each key
 * becomes a 64-bit id:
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
 * <p>A set may also hold <i>ranges</i> of the keys of a {@link KeySpace}. They have no id and no
 * position, and {@link #size} does not count them.
 *
 * <p>Several threads may use one set as long as none of them changes it.
 *
 * <p>Only QCC implements this, and later releases may add methods.
 */
public sealed interface Keys permits KeySet {
  /** The most keys that one transaction may name. */
  int MAX_SIZE = DeclaredKeys.MAX_KEYS;

  /** The most ranges that one transaction may name. A range that is named twice counts twice. */
  int MAX_RANGES = DeclaredKeys.MAX_RANGE_COUNT;

  /** {@return a new, empty set} */
  static Keys create() {
    return new KeySet();
  }

  /**
   * Starts a set with keys to write.
   *
   * @param keys single keys; for the members of a collection, use {@link #writeAll(Iterable)}
   * @return a new set
   */
  static Keys writing(Object... keys) {
    return KeySet.of(keys, true);
  }

  /**
   * Starts a set with keys to read.
   *
   * @param keys single keys; for the members of a collection, use {@link #readAll(Iterable)}
   * @return a new set
   */
  static Keys reading(Object... keys) {
    return KeySet.of(keys, false);
  }

  /**
   * Adds a key to read.
   *
   * @param key the key
   * @return this set
   */
  Keys read(long key);

  /**
   * Adds a key to read.
   *
   * @param key the key
   * @return this set
   */
  Keys read(Object key);

  /**
   * Adds a key to read.
   *
   * @param space the family that the key belongs to
   * @param key the key
   * @return this set
   */
  Keys read(KeySpace space, long key);

  /**
   * Adds a key to write.
   *
   * @param key the key
   * @return this set
   */
  Keys write(long key);

  /**
   * Adds a key to write.
   *
   * @param key the key
   * @return this set
   */
  Keys write(Object key);

  /**
   * Adds a key to write.
   *
   * @param space the family that the key belongs to
   * @param key the key
   * @return this set
   */
  Keys write(KeySpace space, long key);

  /**
   * Adds a key to accumulate: to change in a way that commutes, and that looks at nothing, such as
   * adding to a total. The accumulators of a key run side by side, so the change must be atomic, as
   * on a {@link java.util.concurrent.atomic.LongAdder}. They exclude its readers and its writers.
   *
   * @param key the key
   * @return this set
   */
  Keys accumulate(long key);

  /**
   * Adds a key to accumulate, as {@link #accumulate(long)} does.
   *
   * @param key the key
   * @return this set
   */
  Keys accumulate(Object key);

  /**
   * Adds a key to accumulate, as {@link #accumulate(long)} does.
   *
   * @param space the family that the key belongs to
   * @param key the key
   * @return this set
   */
  Keys accumulate(KeySpace space, long key);

  /**
   * Adds a range of keys to read, at a cost that does not grow with its width. An empty range adds
   * nothing, and no range holds the key {@link Long#MAX_VALUE}.
   *
   * @param space the family that the keys belong to
   * @param from the first key
   * @param to the key after the last
   * @return this set
   * @throws IllegalArgumentException if {@code from > to}, or the set has {@link #MAX_RANGES}
   */
  Keys readRange(KeySpace space, long from, long to);

  /**
   * Adds a range of keys to write, as {@link #readRange} does one to read.
   *
   * @param space the family that the keys belong to
   * @param from the first key
   * @param to the key after the last
   * @return this set
   * @throws IllegalArgumentException if {@code from > to}, or the set has {@link #MAX_RANGES}
   */
  Keys writeRange(KeySpace space, long from, long to);

  /**
   * Adds a key to read or to write.
   *
   * @param key the key
   * @param write whether it is written
   * @return this set
   */
  Keys add(long key, boolean write);

  /**
   * Adds keys to read.
   *
   * @param keys the keys
   * @return this set
   */
  Keys readAll(long... keys);

  /**
   * Adds keys to read.
   *
   * @param keys the keys
   * @return this set
   */
  Keys readAll(Iterable<?> keys);

  /**
   * Adds keys to write.
   *
   * @param keys the keys
   * @return this set
   */
  Keys writeAll(long... keys);

  /**
   * Adds keys to write.
   *
   * @param keys the keys
   * @return this set
   */
  Keys writeAll(Iterable<?> keys);

  /**
   * Adds the keys and ranges of another set, each as it is there.
   *
   * @param other the other set
   * @return this set
   */
  Keys addAll(Keys other);

  /**
   * Adds the first keys of an array, each to read or to write. Keys in rising order are the
   * fastest.
   *
   * @param keys the keys
   * @param written for each, whether it is written
   * @param count how many
   * @return this set
   */
  Keys addAll(long[] keys, boolean[] written, int count);

  /**
   * Empties the set, and keeps its memory for the next use.
   *
   * @return this set
   */
  Keys clear();

  /** {@return the number of distinct keys, ranges apart} */
  int size();

  /**
   * {@return the id of a key} An id does not say which space its key is in, so no range meets a key
   * that is declared by its id. To copy keys, use {@link #addAll(Keys)}.
   *
   * @param position from 0 to {@link #size}, in the order in which the keys were first added
   */
  long idAt(int position);

  /**
   * {@return whether a key is written}
   *
   * @param position as in {@link #idAt}
   */
  boolean isWriteAt(int position);

  /**
   * {@return whether a key is accumulated, and neither read nor written}
   *
   * @param position as in {@link #idAt}
   */
  boolean isAccumulateAt(int position);

  /**
   * {@return a function from the id of a present key to a short line of text that describes it} It
   * is immutable, and so outlives changes to this set.
   */
  LongFunction<String> labels();

  /**
   * {@return the position of the key with this id, or -1} It never scans a large set.
   *
   * @param id an id, as from {@link #idAt}
   */
  int positionOf(long id);
}
