package io.qcc.store.csv;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import java.util.Arrays;

/** The current row of a file. It is reused, so that reading allocates nothing for a cell. */
public final class CsvRow {
  static final int MAX_CELLS = 4096;
  static final int MAX_CHARS = 1 << 24;

  private char[] chars = new char[256];

  /** Cell i lies between bounds i and i + 1. */
  private final int[] bounds = new int[MAX_CELLS + 1];

  private final boolean[] quoted = new boolean[MAX_CELLS];
  private int size;
  private long line;

  /** Whether spaces around unquoted cells are only layout. */
  boolean padded;

  CsvRow() {}

  /** Returns the physical line on which the row starts. */
  public long line() {
    return line;
  }

  public int size() {
    return size;
  }

  public char[] chars() {
    return chars;
  }

  public int start(int cell) {
    return bounds[cell];
  }

  public int end(int cell) {
    return bounds[cell + 1];
  }

  public boolean isQuoted(int cell) {
    return quoted[cell];
  }

  public String text(int cell) {
    return new String(chars, start(cell), end(cell) - start(cell));
  }

  /** Whether it holds nothing but delimiters and spaces, as a spreadsheet's empty row does. */
  boolean isBlank() {
    for (int i = 0; i < bounds[size]; i++) {
      if (chars[i] > ' ') {
        return false;
      }
    }
    return size != 1 || !quoted[0];
  }

  final class Filler extends AbstractBaseCsvCallbackHandler<CsvRow> {
    @Override
    protected void handleBegin(long startingLineNumber) {
      line = startingLineNumber;
      size = 0;
    }

    @Override
    protected void handleField(int cell, char[] source, int offset, int length, boolean inQuotes) {
      int from = offset;
      int to = offset + length;
      if (padded && !inQuotes) {
        while (from < to && source[from] == ' ') {
          from++;
        }
        while (from < to && source[to - 1] == ' ') {
          to--;
        }
      }
      int end = bounds[size] + to - from;
      if (size == MAX_CELLS || end > MAX_CHARS) {
        throw new IllegalArgumentException(
            "a row may have at most " + MAX_CELLS + " cells and " + MAX_CHARS + " characters");
      } else if (end > chars.length) {
        chars = Arrays.copyOf(chars, end * 2);
      }
      System.arraycopy(source, from, chars, bounds[size], to - from);
      quoted[size++] = inQuotes;
      bounds[size] = end;
    }

    @Override
    protected CsvRow buildRecord() {
      return CsvRow.this;
    }
  }
}
