package io.qcc.api;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.Mode;
import io.qcc.api.keys.Range;
import java.util.Collection;
import java.util.Objects;
import java.util.function.LongFunction;

/**
 * The only implementation of {@link Keys}. {@code Keys} is an interface so that {@code
 * Keys.writing(a).reading(b)} does not compile: on a class it would call the static method, and
 * silently leave {@code a} unprotected.
 */
final class KeySet extends DeclaredKeys implements Keys {
  // These are the bits of the modes as constants, which the compiler can fold.
  private static final int READ = Mode.OBSERVES;
  private static final int ACCUMULATE = Mode.CHANGES;
  private static final int WRITE = Mode.OBSERVES | Mode.CHANGES;

  static Keys of(Object[] keys, boolean write) {
    KeySet set = new KeySet();
    for (Object key : Objects.requireNonNull(keys, "A key must not be null")) {
      if (key instanceof Collection) {
        throw new IllegalArgumentException(
            "A collection as one key would protect none of its members: use writeAll or readAll"
                + " for them, or write(list) for a composite key");
      }
      set.with(key, write ? WRITE : READ);
    }
    return set;
  }

  @Override
  public Keys read(long key) {
    return with(key, READ);
  }

  @Override
  public Keys read(Object key) {
    return with(key, READ);
  }

  @Override
  public Keys read(KeySpace space, long key) {
    return with(space, key, READ);
  }

  @Override
  public Keys write(long key) {
    return with(key, WRITE);
  }

  @Override
  public Keys write(Object key) {
    return with(key, WRITE);
  }

  @Override
  public Keys write(KeySpace space, long key) {
    return with(space, key, WRITE);
  }

  @Override
  public Keys accumulate(long key) {
    return with(key, ACCUMULATE);
  }

  @Override
  public Keys accumulate(Object key) {
    return with(key, ACCUMULATE);
  }

  @Override
  public Keys accumulate(KeySpace space, long key) {
    return with(space, key, ACCUMULATE);
  }

  @Override
  public Keys readRange(KeySpace space, long from, long to) {
    return withRange(space, from, to, Mode.READ);
  }

  @Override
  public Keys writeRange(KeySpace space, long from, long to) {
    return withRange(space, from, to, Mode.WRITE);
  }

  @Override
  public Keys add(long key, boolean write) {
    return with(key, write ? WRITE : READ);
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
    putAll((KeySet) other);
    return this;
  }

  @Override
  public Keys addAll(long[] keys, boolean[] written, int count) {
    Objects.checkFromIndexSize(0, count, Math.min(keys.length, written.length));
    putAll(keys, written, count);
    return this;
  }

  @Override
  public Keys clear() {
    removeAll();
    return this;
  }

  @Override
  public boolean isWriteAt(int index) {
    return modeBitsAt(index) == WRITE;
  }

  @Override
  public boolean isAccumulateAt(int index) {
    return modeBitsAt(index) == ACCUMULATE;
  }

  @Override
  public LongFunction<String> labels() {
    return details()::labelOf;
  }

  private Keys with(long key, int modeBits) {
    put(key, modeBits);
    return this;
  }

  private Keys with(Object key, int modeBits) {
    put(Fingerprints.of(key), modeBits, Fingerprints.isInteger(key) ? null : key);
    return this;
  }

  private Keys with(KeySpace named, long key, int modeBits) {
    put(Objects.requireNonNull(named, "space").space.idOf(key), modeBits, named.space);
    return this;
  }

  private Keys withRange(KeySpace named, long from, long to, Mode mode) {
    Objects.requireNonNull(named, "space");
    if (from > to) {
      throw new IllegalArgumentException(
          "A range must not end before it starts, as " + from + " to " + to + " does");
    } else if (from < to) {
      putRange(new Range(named.space, from, to - 1, mode));
    }
    return this;
  }
}
