package io.qcc.store.table;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A key as an object. Each part is a boxed cell, or the object that a page holds.
 *
 * <p>So that a key of one cell needs no object, most methods take a key as two arguments, {@code
 * code} and {@code rest}. Those are the key's cell and null, or for any other key its hash and its
 * {@code RowKey}.
 */
public final class RowKey {
  final Object[] parts;
  public final long hash;

  public RowKey(Object... parts) {
    this.parts = parts;
    long mixed = parts.length;
    for (Object part : parts) {
      if (part instanceof Long cell) {
        mixed = mix(mixed + cell);
      } else {
        String text = part.toString();
        for (int i = 0; i < text.length(); i++) {
          mixed = (mixed ^ text.charAt(i)) * 0x100000001b3L;
        }
        mixed = mix(mixed);
      }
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

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RowKey key && key.hash == hash && Arrays.equals(key.parts, parts);
  }

  @Override
  public int hashCode() {
    return Long.hashCode(hash);
  }
}
