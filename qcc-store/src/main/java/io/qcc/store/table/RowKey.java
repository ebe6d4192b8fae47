package io.qcc.store.table;

import io.qcc.store.value.Bytes;
import java.util.Arrays;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A key as an object. Each part is a boxed cell, or the object that a page holds.
 *
 * <p>So that a key of one cell needs no object, most methods take a key as two arguments, {@code
 * code} and {@code rest}. Those are the key's cell and null, or for any other key its hash and its
 * {@code RowKey}.
 */
public final class RowKey {
  private static final long FNV_PRIME = 0x100000001b3L;

  final Object[] parts;
  public final long hash;

  public RowKey(Object... parts) {
    this.parts = parts;
    long mixed = parts.length;
    for (Object part : parts) {
      mixed = part instanceof Long cell ? mix(mixed + cell) : mixObject(mixed, part);
    }
    this.hash = mixed;
  }

  /**
   * Scrambles the bits of a value. Key indexes are stored, so this function is part of the file
   * format. The constants are MurmurHash3's.
   */
  public static long mix(long value) {
    long mixed = (value ^ value >>> 33) * 0xff51afd7ed558ccdL;
    mixed = (mixed ^ mixed >>> 33) * 0xc4ceb9fe1a85ec53L;
    return mixed ^ mixed >>> 33;
  }

  /** Returns the number of its parts. A prefix of a key has fewer than the key has columns. */
  public int length() {
    return parts.length;
  }

  /** Returns its first parts. */
  public RowKey prefix(int length) {
    return length == parts.length ? this : new RowKey(Arrays.copyOf(parts, length));
  }

  /** Like {@link #mix}, it is part of the file format, so it uses no {@code hashCode}. */
  private static long mixObject(long seed, Object part) {
    if (part instanceof UUID id) {
      return mix(mix(seed + id.getMostSignificantBits()) + id.getLeastSignificantBits());
    }
    long mixed = seed;
    if (part instanceof Bytes bytes) {
      for (int i = 0; i < bytes.length(); i++) {
        mixed = (mixed ^ Byte.toUnsignedInt(bytes.byteAt(i))) * FNV_PRIME;
      }
    } else {
      String text = part.toString();
      for (int i = 0; i < text.length(); i++) {
        mixed = (mixed ^ text.charAt(i)) * FNV_PRIME;
      }
    }
    return mix(mixed);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RowKey key && key.hash == hash && Arrays.equals(key.parts, parts);
  }

  @Override
  public int hashCode() {
    return Long.hashCode(hash);
  }
}
