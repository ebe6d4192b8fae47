package io.qcc.store.btree;

import io.qcc.store.value.Bytes;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Some values as a string of signed words, and a row id that breaks ties. Keys compare word by
 * word, as {@code Values.compare} would compare their values in turn. It is a buffer, to be cleared
 * and filled again. The encoding is part of the file format.
 *
 * <p>No value's words are the start of another's. So a key of fewer values ties with just the keys
 * that begin with those values, and {@link #BEFORE} or {@link #AFTER} as its row id makes it a
 * bound on all of them.
 */
public final class SortKey {
  public static final int BEFORE = -1;
  public static final int AFTER = Integer.MAX_VALUE;

  /** No value of any type starts with this word, so NULL is the greatest. */
  private static final long NULL = Long.MAX_VALUE;

  /** A string of bytes takes seven to a word. The eighth has their number, or this if more come. */
  private static final int CONTINUED = 8;

  private static final int GROUP_BYTES = 7;

  /** It makes the exponent of any number positive. */
  private static final long EXPONENT_BIAS = 1L << 33;

  long[] words = new long[4];
  int length;
  int rowId;

  /** The bytes of the value being added that fill no word yet. */
  private long group;

  private int groupBytes;

  public SortKey clear() {
    length = 0;
    return this;
  }

  /** Sets the row id. */
  public SortKey at(int newRowId) {
    rowId = newRowId;
    return this;
  }

  public int rowId() {
    return rowId;
  }

  /** Returns the first value, which must have been added as a cell. */
  public long firstCell() {
    return cellOf(words[0]);
  }

  public SortKey addCell(long cell) {
    return addWord(cell - 1); // The least cell is NULL, and wraps around to the greatest word.
  }

  /** Adds NULL, or a value of a type that pages hold as objects. */
  public SortKey addObject(@Nullable Object value) {
    group = 0;
    groupBytes = 0;
    if (value == null) {
      addWord(NULL);
    } else if (value instanceof String text) {
      addText(text);
    } else if (value instanceof UUID id) {
      addUuid(id);
    } else if (value instanceof Bytes bytes) {
      addBytes(bytes);
    } else {
      addNumber((BigDecimal) value);
    }
    return this;
  }

  static long cellOf(long word) {
    return word + 1;
  }

  SortKey addWord(long word) {
    if (length == words.length) {
      words = Arrays.copyOf(words, length * 2);
    }
    words[length++] = word;
    return this;
  }

  int compareTo(SortKey other) {
    int common = Math.min(length, other.length);
    for (int i = 0; i < common; i++) {
      if (words[i] != other.words[i]) {
        return Long.compare(words[i], other.words[i]);
      }
    }
    return Integer.compare(rowId, other.rowId);
  }

  /** The bytes of UTF-8 sort as their code points do. */
  private void addText(String text) {
    int at = 0;
    while (at < text.length()) {
      int point = text.codePointAt(at);
      at += Character.charCount(point);
      int following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
      addByte(following == 0 ? point : (0xff80 >> following) | point >> (6 * following));
      for (int shift = 6 * (following - 1); shift >= 0; shift -= 6) {
        addByte(0x80 | (point >> shift & 0x3f));
      }
    }
    endGroup(groupBytes);
  }

  private void addUuid(UUID id) {
    addBytesOf(id.getMostSignificantBits());
    addBytesOf(id.getLeastSignificantBits());
    endGroup(groupBytes);
  }

  private void addBytesOf(long bits) {
    for (int shift = Long.SIZE - Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
      addByte((int) (bits >> shift));
    }
  }

  private void addBytes(Bytes bytes) {
    for (int i = 0; i < bytes.length(); i++) {
      addByte(bytes.byteAt(i));
    }
    endGroup(groupBytes);
  }

  /** A number is its exponent and its digits. Those of a negative one are inverted. */
  private void addNumber(BigDecimal number) {
    if (number.signum() == 0) {
      addWord(0);
      return;
    }
    BigDecimal magnitude = number.abs().stripTrailingZeros();
    int first = length;
    addWord(EXPONENT_BIAS + magnitude.precision() - magnitude.scale());
    addText(magnitude.unscaledValue().toString());
    for (int i = first; number.signum() < 0 && i < length; i++) {
      words[i] = ~words[i];
    }
  }

  private void addByte(int value) {
    if (groupBytes == GROUP_BYTES) {
      endGroup(CONTINUED);
    }
    groupBytes++;
    group |= (value & 0xffL) << (Long.SIZE - Byte.SIZE * groupBytes);
  }

  /** Bytes are unsigned and words are signed, so the top bit is flipped. */
  private void endGroup(int mark) {
    addWord((group | mark) ^ Long.MIN_VALUE);
    group = 0;
    groupBytes = 0;
  }
}
