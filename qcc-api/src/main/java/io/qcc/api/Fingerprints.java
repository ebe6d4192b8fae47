package io.qcc.api;

import static io.qcc.api.keys.Bits.mix;

import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.BaseStream;
import org.jspecify.annotations.Nullable;

/** Reduces a key of any type to 64 bits. Equal keys get equal fingerprints. */
final class Fingerprints {
  private static final int MAX_LIST_DEPTH = 32;

  // Each type starts from its own seed, so that "", an empty array and an empty list differ.
  private static final long STRING = mix(1);
  private static final long BYTES = mix(2);
  private static final long UUIDS = mix(3);
  private static final long LIST = mix(4);
  private static final long OTHER = mix(5);
  private static final long SPACE = mix(6);
  private static final long NULL_ELEMENT = mix(7);

  private Fingerprints() {}

  static long of(Object key) {
    return of(Objects.requireNonNull(key, "A key must not be null"), 0);
  }

  private static long of(Object key, int depth) {
    if (isInteger(key)) {
      return key instanceof Character letter ? letter.charValue() : ((Number) key).longValue();
    } else if (key instanceof String text) {
      return ofText(STRING, text);
    } else if (key instanceof byte[] bytes) {
      return ofBytes(bytes);
    } else if (key instanceof UUID uuid) {
      return absorb(absorb(UUIDS, uuid.getMostSignificantBits()), uuid.getLeastSignificantBits());
    } else if (key instanceof List<?> parts) {
      return ofList(parts, depth);
    } else if (key.getClass().isArray() || key instanceof BaseStream || key instanceof Iterator) {
      throw new IllegalArgumentException(
          key.getClass().getSimpleName()
              + " as one key would protect none of its members: name each of them, or use writeAll or readAll, which take a long[] or an Iterable");
    } else if (key instanceof Keys || key instanceof KeySpace) {
      throw new IllegalArgumentException(
          key.getClass().getSimpleName() + " is not a key: use addAll(keys) or write(space, key)");
    }
    return absorb(OTHER, key.hashCode());
  }

  /** Whether the key's fingerprint is its own value. */
  static boolean isInteger(Object key) {
    return key instanceof Long
        || key instanceof Integer
        || key instanceof Short
        || key instanceof Byte
        || key instanceof Character;
  }

  static long ofSpace(String name) {
    return ofText(SPACE, name);
  }

  private static long ofText(long seed, String text) {
    long hash = absorb(seed, text.length());
    long word = 0;
    for (int i = 0; i < text.length(); i++) {
      word = (word << Character.SIZE) | text.charAt(i);
      if (i % 4 == 3) {
        hash = absorb(hash, word);
      }
    }
    return absorb(hash, word);
  }

  private static long ofBytes(byte[] bytes) {
    long hash = absorb(BYTES, bytes.length);
    long word = 0;
    for (int i = 0; i < bytes.length; i++) {
      word = (word << Byte.SIZE) | Byte.toUnsignedInt(bytes[i]);
      if (i % 8 == 7) {
        hash = absorb(hash, word);
      }
    }
    return absorb(hash, word);
  }

  private static long ofList(List<? extends @Nullable Object> parts, int depth) {
    if (depth == MAX_LIST_DEPTH) {
      throw new IllegalArgumentException(
          "A composite key may nest lists at most " + MAX_LIST_DEPTH + " deep");
    }
    long hash = absorb(LIST, parts.size());
    for (Object part : parts) {
      hash = absorb(hash, part == null ? NULL_ELEMENT : of(part, depth + 1));
    }
    return hash;
  }

  private static long absorb(long hash, long word) {
    return mix(hash + word);
  }
}
