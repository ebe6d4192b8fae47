package io.qcc.store.csv;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import java.io.UncheckedIOException;
import java.util.Arrays;

/** The current row of a file. It is reused, so that reading allocates nothing for a field. */
public final class CsvRow {
  static final int MAX_FIELDS = 4096;
  static final int MAX_CHARS = 1 << 24;
  static final String LIMITS =
      "a row may have at most " + MAX_FIELDS + " cells and " + MAX_CHARS + " characters";

  /** Field i is the part of this from {@code starts[i]} up to {@code ends[i]}. */
  private char[] chars = new char[0];

  private final int[] starts = new int[MAX_FIELDS];
  private final int[] ends = new int[MAX_FIELDS];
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

  /** Returns the buffer that holds all the fields, in order. The next row overwrites it. */
  public char[] chars() {
    return chars;
  }

  public int start(int field) {
    return starts[field];
  }

  public int end(int field) {
    return ends[field];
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
    for (int field = 0; field < size; field++) {
      for (int i = starts[field]; i < ends[field]; i++) {
        if (chars[i] > ' ') {
          return false;
        }
      }
    }
    return size != 1 || !quoted[0];
  }

  boolean startsWithHash() {
    return starts[0] < ends[0] && chars[starts[0]] == '#' && !quoted[0];
  }

  /** Returns the number of fields up to the last that is not blank. */
  int usedSize() {
    int used = size;
    while (used > 0 && text(used - 1).isBlank()) {
      used--;
    }
    return used;
  }

  /** Drops the last fields, or adds empty ones. */
  void resize(int fields) {
    while (size < fields) {
      add(ends[size - 1], ends[size - 1], false);
    }
    size = fields;
  }

  /** Returns a row that keeps these fields when this one moves on. */
  CsvRow copy() {
    CsvRow copy = new CsvRow();
    int from = starts[0];
    copy.begin(line, Arrays.copyOfRange(chars, from, ends[size - 1]));
    copy.padded = padded;
    for (int field = 0; field < size; field++) {
      copy.add(starts[field] - from, ends[field] - from, quoted[field]);
    }
    return copy;
  }

  void begin(long startingLine, char[] buffer) {
    line = startingLine;
    chars = buffer;
    size = 0;
  }

  /** Adds a field that lies in the buffer, after those that the row has. */
  void add(int start, int end, boolean inQuotes) {
    int from = start;
    int to = end;
    if (padded && !inQuotes) {
      while (from < to && chars[from] == ' ') {
        from++;
      }
      while (from < to && chars[to - 1] == ' ') {
        to--;
      }
    }
    starts[size] = from;
    ends[size] = to;
    quoted[size++] = inQuotes;
  }

  /** Turns each pair of quotes in a quoted field into one, in place. */
  void undoubleQuotes() {
    for (int field = 0; field < size; field++) {
      if (quoted[field]) {
        int to = starts[field];
        for (int from = to; from < ends[field]; from += chars[to++] == '"' ? 2 : 1) {
          chars[to] = chars[from];
        }
        ends[field] = to;
      }
    }
  }

  /** Copies each field from the parser into this row. */
  final class FieldHandler extends AbstractBaseCsvCallbackHandler<CsvRow> {
    private char[] own = new char[256];

    @Override
    protected void handleBegin(long startingLineNumber) {
      begin(startingLineNumber, own);
    }

    @Override
    protected void handleField(int field, char[] source, int offset, int length, boolean inQuotes) {
      int start = size == 0 ? 0 : ends[size - 1];
      int end = start + length;
      if (size == MAX_FIELDS || end > MAX_CHARS) {
        throw new IllegalArgumentException(LIMITS);
      } else if (end > own.length) {
        own = Arrays.copyOf(own, end * 2);
        chars = own;
      }
      for (int i = offset; i < offset + length; i++) {
        if (source[i] == '\0') {
          throw new UncheckedIOException(
              new CsvFault(
                  Message.of(
                          "the row has a NUL byte, so the file is damaged, is not text, or needs ")
                      .then(Setting.ENCODING)));
        }
      }
      System.arraycopy(source, offset, own, start, length);
      add(start, end, inQuotes);
    }

    @Override
    protected CsvRow buildRecord() {
      return CsvRow.this;
    }
  }
}
