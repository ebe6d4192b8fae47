package io.qcc.sim.replay;

import io.qcc.api.Keys;
import io.qcc.store.csv.CsvFile;
import io.qcc.store.csv.CsvRow;
import io.qcc.store.csv.Message;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads transactions from the rows of a CSV file. */
public final class TraceReader {
  final KeyDictionary dictionary = new KeyDictionary();
  final CsvFile file;
  private final int[] writeColumns;
  private final int[] readColumns;
  private final int groupColumn;
  private final Keys keys = Keys.create();

  /** The first row of the next transaction. */
  private @Nullable CsvRow row;

  /** With {@code groupBy}, consecutive rows that agree in it are one transaction. */
  public TraceReader(CsvFile file, List<String> write, List<String> read, @Nullable String groupBy)
      throws IOException {
    this.file = file;
    this.writeColumns = write.stream().mapToInt(file::column).toArray();
    this.readColumns = read.stream().mapToInt(file::column).toArray();
    this.groupColumn = groupBy == null ? -1 : file.column(groupBy);
    this.row = file.next();
  }

  /** Returns the next transactions, or none at the end. */
  public TraceBatch next() throws IOException {
    TraceBatch batch = new TraceBatch();
    while (row != null && !batch.isFull()) {
      long line = row.line();
      String group = groupOf(row);
      keys.clear();
      do {
        addKeys(row, writeColumns, true);
        addKeys(row, readColumns, false);
        row = file.next();
      } while (row != null && !group.isEmpty() && groupOf(row).equals(group));
      dictionary.count(keys);
      batch.add(keys, line);
    }
    return batch;
  }

  private String groupOf(CsvRow fields) {
    return groupColumn < 0 ? "" : fields.text(groupColumn).strip();
  }

  private void addKeys(CsvRow fields, int[] columns, boolean write) throws IOException {
    for (int column : columns) {
      String name = fields.text(column).strip();
      try {
        if (!name.isEmpty()) {
          keys.add(dictionary.numberOf(name), write);
        }
      } catch (IllegalArgumentException tooMany) {
        throw file.faultAt(fields.line(), Message.of(String.valueOf(tooMany.getMessage())), null);
      }
    }
  }
}
