package io.qcc.store.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.store.sqlstate.Refusal;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * A value of the type BYTES inside the store. It is immutable, equal by content, and ordered by its
 * unsigned bytes. Users give and get a {@code byte[]}, which is copied on the way in and out.
 */
public final class Bytes implements Comparable<Bytes> {
  public static final int MAX_LENGTH = 1 << 18;

  private static final String HEX_PREFIX = "\\x";

  /** It is never changed, and no user sees it. */
  final byte[] array;

  /** Takes over an array, which nobody may change afterwards. */
  Bytes(byte[] array) {
    requireLength(array.length);
    this.array = array;
  }

  public static Bytes copyOf(byte[] array) {
    requireLength(array.length);
    return new Bytes(array.clone());
  }

  /**
   * Parses either of PostgreSQL's forms. One is {@code \x} and pairs of hexadecimal digits. The
   * other is text in UTF-8, in which a backslash comes before another, or three octal digits.
   *
   * @throws IllegalArgumentException if the text has neither form
   */
  public static Bytes parse(String text) {
    return text.startsWith(HEX_PREFIX)
        ? parseHex(text.substring(HEX_PREFIX.length()))
        : parseEscaped(text.getBytes(UTF_8));
  }

  /** Parses pairs of hexadecimal digits, between which there may be white space. */
  public static Bytes parseHex(String digits) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int at = 0;
    while (at < digits.length()) {
      if (Character.isWhitespace(digits.charAt(at))) {
        at++;
      } else if (at + 1 == digits.length()) {
        throw new IllegalArgumentException("The number of hexadecimal digits is odd");
      } else {
        out.write(HexFormat.fromHexDigits(digits, at, at + 2));
        at += 2;
      }
    }
    return new Bytes(out.toByteArray());
  }

  public int length() {
    return array.length;
  }

  public byte byteAt(int index) {
    return array[index];
  }

  /** Returns a copy, which is the caller's to keep. */
  public byte[] toArray() {
    return array.clone();
  }

  public Bytes concat(Bytes tail) {
    byte[] joined = Arrays.copyOf(array, array.length + tail.array.length);
    System.arraycopy(tail.array, 0, joined, array.length, tail.array.length);
    return new Bytes(joined);
  }

  @Override
  public int compareTo(Bytes other) {
    return Arrays.compareUnsigned(array, other.array);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bytes bytes && Arrays.equals(bytes.array, array);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(array);
  }

  /** Returns the hexadecimal form that {@link #parse} reads. */
  @Override
  public String toString() {
    return toString(array);
  }

  static String toString(byte[] array) {
    return HEX_PREFIX + HexFormat.of().formatHex(array);
  }

  private static Bytes parseEscaped(byte[] text) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int at = 0;
    while (at < text.length) {
      if (text[at] != '\\') {
        out.write(text[at++]);
      } else if (at + 1 < text.length && text[at + 1] == '\\') {
        out.write('\\');
        at += 2;
      } else {
        out.write(octalByte(new String(text, at + 1, Math.min(3, text.length - at - 1), UTF_8)));
        at += 4;
      }
    }
    return new Bytes(out.toByteArray());
  }

  private static int octalByte(String digits) {
    if (!digits.matches("[0-3][0-7][0-7]")) {
      throw new IllegalArgumentException("A backslash needs another, or three octal digits");
    }
    return Integer.parseInt(digits, 8);
  }

  private static void requireLength(int length) {
    if (length > MAX_LENGTH) {
      throw Refusal.STRING_TOO_LONG.of(
          "A value of type BYTES may have at most " + MAX_LENGTH + " bytes");
    }
  }
}
