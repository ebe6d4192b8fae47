package io.qcc.store.vector;

import io.qcc.store.value.Bytes;
import java.util.Arrays;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Hashes rows of keys. Each operator has a seed of its own, since rows that come in the order of
 * one table's hashes would pile up in another that used the same. A NUMERIC must be a normal one,
 * with no trailing zeros.
 */
public final class KeyHash {
  private static final long MULTIPLIER = 0x9e3779b97f4a7c15L;

  private final long seed;

  private final boolean trustsStrings;

  public KeyHash(int operator) {
    this(operator, false);
  }

  /**
   * Returns one that goes by the hash that a string has cached. Its user must watch for collisions.
   */
  public static KeyHash trustingStrings(int operator) {
    return new KeyHash(operator, true);
  }

  private KeyHash(int operator, boolean trustsStrings) {
    this.trustsStrings = trustsStrings;
    this.seed = mix(MULTIPLIER, operator);
  }

  /** Returns a hash of one long, whose high bits are the best. */
  public static long ofCell(long cell) {
    return mix(0, cell) * MULTIPLIER;
  }

  public int of(Vector[] keys, int row) {
    long hash = seed;
    for (Vector key : keys) {
      hash = mix(hash, key.isOfCells() ? key.cells[row] : ofObject(key.value(row)));
    }
    return finish(hash);
  }

  /**
   * Hashes many rows ahead of their look-ups, whose loop is then short enough to overlap misses.
   */
  public void ofAll(Vector[] keys, int start, int count, int[] out) {
    if (keys.length == 1 && keys[0].isOfCells()) {
      long[] cells = keys[0].cells;
      for (int i = 0; i < count; i++) {
        out[i] = finish(mix(seed, cells[start + i]));
      }
      return;
    }
    long[] hashes = new long[count];
    Arrays.fill(hashes, seed);
    for (Vector key : keys) {
      if (key.isOfCells()) {
        for (int i = 0; i < count; i++) {
          hashes[i] = mix(hashes[i], key.cells[start + i]);
        }
      } else if (trustsStrings) {
        for (int i = 0; i < count; i++) {
          hashes[i] = mix(hashes[i], ofObject(key.value(start + i)));
        }
      } else {
        mixObjects(key, start, hashes);
      }
    }
    for (int i = 0; i < count; i++) {
      out[i] = finish(hashes[i]);
    }
  }

  /** The lengths are read first, in a loop short enough to wait for many strings at once. */
  private void mixObjects(Vector key, int start, long[] hashes) {
    @Nullable Object[] values = new Object[hashes.length];
    int[] lengths = new int[hashes.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = key.value(start + i);
      lengths[i] = values[i] instanceof String text ? text.length() : 0;
    }
    for (int i = 0; i < values.length; i++) {
      hashes[i] =
          mix(
              hashes[i],
              values[i] instanceof String text ? ofText(text, lengths[i]) : ofObject(values[i]));
    }
  }

  private long ofObject(@Nullable Object value) {
    if (value instanceof String text) {
      return trustsStrings ? text.hashCode() : ofText(text, text.length());
    } else if (value instanceof UUID id) {
      return mix(mix(0, id.getMostSignificantBits()), id.getLeastSignificantBits());
    } else if (value instanceof Bytes bytes) {
      long hash = bytes.length();
      for (int i = 0; i < bytes.length(); i++) {
        hash = mix(hash, bytes.byteAt(i));
      }
      return hash;
    }
    return Objects.hashCode(value);
  }

  /** {@link String#hashCode} is equal for whole families of short strings, such as Aa and BB. */
  private static long ofText(String text, int length) {
    long hash = length * MULTIPLIER;
    int at = 0;
    for (; at + 4 <= length; at += 4) {
      long low = text.charAt(at) | (long) text.charAt(at + 1) << 16;
      long high = text.charAt(at + 2) | (long) text.charAt(at + 3) << 16;
      hash = mix(hash, low | high << 32);
    }
    long rest = 0;
    for (; at < length; at++) {
      rest = rest << 16 | text.charAt(at);
    }
    return mix(hash, rest);
  }

  private static long mix(long hash, long word) {
    long product = (hash ^ word) * MULTIPLIER;
    return product ^ product >>> 32;
  }

  private static int finish(long hash) {
    return (int) ((hash * MULTIPLIER) >>> 32);
  }
}
