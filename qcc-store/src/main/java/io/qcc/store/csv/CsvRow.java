package io.qcc.store.csv;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import java.util.Arrays;

/** The current row of a file. It is reused, so that reading allocates nothing for a field. */
public final class CsvRow {
  static final int MAX_FIELDS = 4096;
  static final int MAX_CHARS = 1 << 24;

  private char[] chars = new char[256];

  /** Field i is the part of {@link #chars} from {@code bounds[i]} up to {@code bounds[i + 1]}. */
  private final int[] bounds = new int[MAX_FIELDS + 1];

  private final boolean[] quoted = new boolean[MAX_FIELDS];
  private int size;
  private long line;

  /**
   * Whether spaces around unquoted fields are dropped. They are if the header has them too, because
   * they then only align the columns.
   */
  boolean padded;

  CsvRow() {}

  /** Returns the physical line on which the row starts. */
  public long line() {
    return line;
  }

  public int size() {
    return size;
  }

  /** Returns the buffer that holds all the fields. The next row overwrites it. */
  public char[] chars() {
    return chars;
  }

  public int start(int field) {
    return bounds[field];
  }

  public int end(int field) {
    return bounds[field + 1];
  }

  public boolean isQuoted(int field) {
    return quoted[field];
  }

  public String text(int field) {
    return new String(chars, start(field), end(field) - start(field));
  }

  /**
   * Whether the row holds nothing but delimiters and spaces, as a spreadsheet's empty row does. A
   * lone quoted field is not blank, since that is how a file of one column writes an empty string.
   */
  boolean isBlank() {
    for (int i = 0; i < bounds[size]; i++) {
      if (chars[i] > ' ') {
        return false;
      }
    }
    return size != 1 || !quoted[0];
  }

  /** Copies each field from the parser into this row. */
  final class FieldHandler extends AbstractBaseCsvCallbackHandler<CsvRow> {
    @Override
    protected void handleBegin(long startingLineNumber) {
      line = startingLineNumber;
      size = 0;
    }

    @Override
    protected void handleField(int field, char[] source, int offset, int length, boolean inQuotes) {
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
      if (size == MAX_FIELDS || end > MAX_CHARS) {
        throw new IllegalArgumentException(
            "a row may have at most " + MAX_FIELDS + " cells and " + MAX_CHARS + " characters");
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
