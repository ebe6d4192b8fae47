package io.qcc.store.load;

import io.qcc.store.csv.CsvBlock;
import io.qcc.store.csv.CsvFile;
import io.qcc.store.csv.CsvRow;
import io.qcc.store.value.Cells;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Some consecutive rows of a file, first as text and then converted. A failure to read or convert a
 * row ends the batch, and is kept until the rows before it have been added. So the failure that a
 * load reports does not depend on how far it has read ahead. One thread at a time uses a batch.
 */
final class RowBatch {
  final CsvBlock text;

  /**
   * The rows by the table's columns. A column that the file has uses this or {@link #objects}, and
   * its other array is empty.
   */
  final long[][] cells;

  final @Nullable Object[][] objects;

  /** The number of rows before the failure, or of all rows. */
  int size;

  double fractionRead;
  private boolean endsFile;
  private @Nullable Throwable failure;

  RowBatch(SchemaSniffer sniffer, int fields) {
    text = new CsvBlock(fields);
    cells = new long[sniffer.converters.length][];
    objects = new Object[cells.length][];
    for (int column = 0; column < cells.length; column++) {
      ColumnConverter converter = sniffer.converters[column];
      boolean isObject = converter != null && Cells.isObject(converter.type());
      cells[column] = new long[converter != null && !isObject ? text.capacity() : 0];
      objects[column] = new Object[isObject ? text.capacity() : 0];
    }
  }

  /** Takes the file's next rows. It throws nothing. */
  void read(CsvFile file) {
    try {
      while (!endsFile && !text.isFull()) {
        CsvRow row = file.next();
        endsFile = row == null;
        if (row != null) {
          text.add(row);
        }
      }
      fractionRead = file.fractionRead();
      size = text.size();
    } catch (IOException | RuntimeException | Error e) {
      failAt(text.size(), e);
    }
  }

  /** Lets go of the rows, once they have been added. */
  void clear() {
    text.clear();
    for (@Nullable Object[] column : objects) {
      Arrays.fill(column, null);
    }
  }

  void failAt(int row, Throwable cause) {
    size = row;
    failure = cause;
  }

  boolean isLast() {
    return endsFile || failure != null;
  }

  void throwAnyFailure() throws IOException {
    if (failure instanceof IOException e) {
      throw e;
    } else if (failure instanceof RuntimeException e) {
      throw e;
    } else if (failure instanceof Error e) {
      throw e;
    }
  }
}
