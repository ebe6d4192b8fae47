package io.qcc.store.command;

import io.qcc.store.csv.CsvFile;
import io.qcc.store.csv.CsvHints;
import io.qcc.store.csv.CsvRow;
import io.qcc.store.csv.Message;
import io.qcc.store.load.Notes;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One pass over the rows of a CSV file or a pipe, whose layout is found as a load finds it. It
 * starts before the first row. Not thread-safe.
 */
public final class CsvCursor implements Closeable {
  private final CsvFile file;
  private @Nullable CsvRow row;

  private CsvCursor(CsvFile file) {
    this.file = file;
  }

  /** Opens a file and reads its header. The whole layout is found from the file. */
  public static CsvCursor open(Path path) throws IOException {
    return new CsvCursor(CsvFile.open(path, CsvHints.NONE));
  }

  /**
   * Opens a file and reads its header. What the layout leaves open is found from the file.
   *
   * @param named the columns that the user has named, which show that a row is the header
   */
  public static CsvCursor open(Path path, CsvLayout layout, List<String> named) throws IOException {
    return new CsvCursor(CsvFile.open(path, layout.hints().withNames(List.of(), named)));
  }

  /**
   * Returns the index of a column, by its exact name or else in any letter case and spacing.
   *
   * @throws IllegalArgumentException unless exactly one column has that name
   */
  public int column(String name) {
    return file.column(name);
  }

  /** Moves to the next row, and returns false if there is none. */
  public boolean next() throws IOException {
    row = file.next();
    return row != null;
  }

  /** Returns the line on which the current row starts. */
  public long line() {
    return current().line();
  }

  /** Returns one field of the current row. */
  public String text(int column) {
    return current().text(column);
  }

  /** Returns a note for each guess that could be wrong, for {@link Wording#notesOf}. */
  public List<String> notes() {
    return new Notes(file.notes());
  }

  /** Returns about how much of the file has been read, from 0 to 1. */
  public double fractionRead() {
    return file.fractionRead();
  }

  /** Returns the exception to throw for a fault in the current row. No more may be read then. */
  public IOException fault(String what) {
    return file.faultAt(line(), Message.of(what), null);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private CsvRow current() {
    if (row == null) {
      throw new IllegalStateException("The cursor is not on a row: call next() first");
    }
    return row;
  }
}
