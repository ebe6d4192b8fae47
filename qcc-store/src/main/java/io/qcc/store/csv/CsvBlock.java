package io.qcc.store.csv;

import java.util.Arrays;

/**
 * A copy of some consecutive rows of a file, so that one thread can convert them while another
 * reads on. It is reused, and its size is bounded but for its last row.
 */
public final class CsvBlock {
  private static final int MAX_ROWS = 2048;
  private static final int MAX_FIELDS = 1 << 15;
  private static final int FULL_CHARS = 1 << 17;
  private static final int FIRST_CHARS = 1 << 12;

  private final int width;
  private final long[] lines;

  /** The bounds of the fields in {@link #chars}, row after row. */
  private final int[] starts;

  private final int[] ends;
  private final boolean[] quoted;
  private char[] chars = new char[FIRST_CHARS];
  private int length;
  private int size;

  /** Makes a block for rows of so many fields. */
  public CsvBlock(int width) {
    this.width = width;
    this.lines = new long[Math.min(MAX_ROWS, MAX_FIELDS / width)];
    this.starts = new int[lines.length * width];
    this.ends = new int[starts.length];
    this.quoted = new boolean[starts.length];
  }

  /** Returns the most rows that it can hold. */
  public int capacity() {
    return lines.length;
  }

  public int size() {
    return size;
  }

  public boolean isFull() {
    return size == lines.length || length >= FULL_CHARS;
  }

  /** Whether a very long row has made it much larger than a block usually is. */
  public boolean isOversized() {
    return length > 2 * FULL_CHARS;
  }

  public void clear() {
    if (isOversized()) {
      chars = new char[FIRST_CHARS];
    }
    size = 0;
    length = 0;
  }

  public void add(CsvRow row) {
    int from = row.start(0);
    int count = row.end(width - 1) - from;
    if (length + count > chars.length) {
      chars = Arrays.copyOf(chars, length + count + Math.min(length, FULL_CHARS / 4));
    }
    System.arraycopy(row.chars(), from, chars, length, count);
    int first = size * width;
    int shift = length - from;
    for (int field = 0; field < width; field++) {
      starts[first + field] = row.start(field) + shift;
      ends[first + field] = row.end(field) + shift;
      quoted[first + field] = row.isQuoted(field);
    }
    lines[size++] = row.line();
    length += count;
  }

  /** Returns the physical line on which a row starts. */
  public long line(int row) {
    return lines[row];
  }

  /** Returns the buffer that holds all the fields. */
  public char[] chars() {
    return chars;
  }

  public int start(int row, int field) {
    return starts[row * width + field];
  }

  public int end(int row, int field) {
    return ends[row * width + field];
  }

  public boolean isQuoted(int row, int field) {
    return quoted[row * width + field];
  }

  public String text(int row, int field) {
    return new String(chars, start(row, field), end(row, field) - start(row, field));
  }
}
