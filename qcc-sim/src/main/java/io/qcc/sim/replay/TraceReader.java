package io.qcc.sim.replay;

import io.qcc.api.Keys;
import io.qcc.store.command.CsvCursor;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads transactions from the rows of a CSV file. */
public final class TraceReader {
  final KeyDictionary dictionary = new KeyDictionary();
  final LongestChain chain = LongestChain.asDeclared();

  /** Null if no column is accumulated, since it would then equal {@link #chain}. */
  final @Nullable LongestChain chainIfWritten;

  final CsvCursor file;
  private final int[] writeColumns;
  private final int[] readColumns;
  private final int[] accumulateColumns;
  private final int groupColumn;
  private final Keys keys = Keys.create();

  /** Whether the cursor is on a row. Between calls, that row starts the next transaction. */
  private boolean hasRow;

  /** Makes a reader that accumulates no keys. */
  public TraceReader(
      CsvCursor file, List<String> write, List<String> read, @Nullable String groupBy)
      throws IOException {
    this(file, write, read, List.of(), groupBy);
  }

  /**
   * Makes a reader. Each row is one transaction, except that consecutive rows with the same value
   * in the column {@code groupBy} are one together.
   */
  public TraceReader(
      CsvCursor file,
      List<String> write,
      List<String> read,
      List<String> accumulate,
      @Nullable String groupBy)
      throws IOException {
    this.file = file;
    this.writeColumns = write.stream().mapToInt(file::column).toArray();
    this.readColumns = read.stream().mapToInt(file::column).toArray();
    this.accumulateColumns = accumulate.stream().mapToInt(file::column).toArray();
    this.chainIfWritten = accumulate.isEmpty() ? null : LongestChain.ifWritten();
    this.groupColumn = groupBy == null ? -1 : file.column(groupBy);
    this.hasRow = file.next();
  }

  /** Returns the next transactions, or none at the end. */
  public TraceBatch next() throws IOException {
    TraceBatch batch = new TraceBatch();
    while (hasRow && !batch.isFull()) {
      long line = file.line();
      String group = currentGroup();
      keys.clear();
      do {
        addKeys(writeColumns, Mode.WRITE);
        addKeys(readColumns, Mode.READ);
        addKeys(accumulateColumns, Mode.ACCUMULATE);
        hasRow = file.next();
      } while (hasRow && !group.isEmpty() && currentGroup().equals(group));
      dictionary.count(keys);
      chain.add(keys);
      if (chainIfWritten != null) {
        chainIfWritten.add(keys);
      }
      batch.add(keys, line);
    }
    return batch;
  }

  private String currentGroup() {
    return groupColumn < 0 ? "" : file.text(groupColumn).strip();
  }

  private void addKeys(int[] columns, Mode mode) throws IOException {
    for (int column : columns) {
      String name = file.text(column).strip();
      try {
        if (!name.isEmpty()) {
          mode.declare(dictionary.numberOf(name), keys);
        }
      } catch (IllegalArgumentException tooMany) {
        throw file.fault(String.valueOf(tooMany.getMessage()));
      }
    }
  }
}
