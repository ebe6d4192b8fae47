package io.qcc.store.load;

import io.qcc.store.csv.CsvBlock;
import io.qcc.store.csv.CsvFile;
import io.qcc.store.csv.Message;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Schema;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.txn.TableFork;
import io.qcc.store.value.Cells;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Loads a file in one transaction.
 *
 * <p>The types must suit the whole file. To spare most files a second pass, the load starts with
 * the types that the first rows suggest, and checks each later field against them. If a field would
 * have changed a type, the load is rolled back, and is done again with types from all the rows.
 */
public final class Loader {
  private static final int SAMPLE_ROWS = 4096;

  /** Rows of long fields are added before they fill a page, which might not fit in memory. */
  private static final int MAX_BUFFERED_CHARS = 2 << 20;

  private final LoadRequest request;
  private final SchemaSniffer sniffer;

  /** Up to a page of converted rows, by column. A column uses either this or {@link #objects}. */
  private final long[][] cells;

  private final @Nullable Object[][] objects;

  /** The line of each buffered row, since a repeated key shows only when the rows are added. */
  private final long[] lines = new long[Page.CELLS];

  /** The line of the row that is being added, which a failure names. */
  private long line;

  private int buffered;
  private long bufferedChars;
  private long rows;

  private Loader(LoadRequest request, SchemaSniffer sniffer) {
    this.request = request;
    this.sniffer = sniffer;
    int width = sniffer.converters.length;
    this.cells = new long[width][];
    this.objects = new Object[width][];
    for (int column = 0; column < width; column++) {
      boolean isObject = Cells.isObject(sniffer.schema.columns().get(column).type());
      cells[column] =
          LongStream.generate(() -> Cells.NULL).limit(isObject ? 0 : Page.CELLS).toArray();
      objects[column] = new Object[isObject ? Page.CELLS : 0];
    }
  }

  /** What a load did. */
  public record Outcome(long rows, boolean created, List<Message> notes) {}

  public static Outcome load(Destination table, LoadRequest request) throws IOException {
    while (true) {
      try {
        Schema existing = table.refresh();
        return load(table, existing, request.into(existing));
      } catch (Destination.Outdated outdated) {
        request.progress().accept(0);
      }
    }
  }

  private static Outcome load(Destination table, @Nullable Schema existing, LoadRequest request)
      throws IOException {
    if (existing != null
        && !request.key().isEmpty()
        && !existing.key().toString().equalsIgnoreCase(request.key().toString())) {
      throw Refusal.INVALID_TABLE_DEFINITION.of(
          existing.name(), "Table " + existing.name() + " exists, with the key " + existing.key());
    } else if (Files.exists(request.file())
        && !Files.isRegularFile(request.file())
        && !Files.isDirectory(request.file())) {
      throw new IOException(
          request.file() + " may have to be read twice, so it must be a file and not a pipe");
    }
    SchemaSniffer sample = new SchemaSniffer(request, table, SAMPLE_ROWS);
    Outcome outcome =
        sample.complete || !sample.isUndecided()
            ? new Loader(request, sample).attempt(table)
            : null;
    return outcome != null
        ? outcome
        : Objects.requireNonNull(
            new Loader(request, new SchemaSniffer(request, table, Long.MAX_VALUE)).attempt(table));
  }

  /** Tries the load. Returns null if it was rolled back because the sampled types may be wrong. */
  private @Nullable Outcome attempt(Destination table) throws IOException {
    try (CsvFile file = CsvFile.open(request.file(), request.hints())) {
      try {
        table.write(sniffer, fork -> fill(file, fork));
      } catch (Destination.Blocked blocked) {
        throw new Rollback(
            sniffer.complete
                ? file.faultAt(blocked.line, blocked.message, blocked.getCause())
                : null);
      }
      List<Message> notes = sniffer.notes();
      notes.addAll(file.notes());
      return new Outcome(rows, table.schema() == null, List.copyOf(notes));
    } catch (Rollback rollback) {
      if (rollback.getCause() instanceof IOException fault) {
        throw fault;
      }
      return null;
    }
  }

  private void fill(CsvFile file, TableFork fork) {
    assert fork.layout().schema.columns().equals(sniffer.schema.columns());
    OmittedColumns.putDefaults(fork, sniffer, cells, objects);
    try (ReadAhead batches = new ReadAhead(file, request, sniffer)) {
      RowBatch batch;
      do {
        batch = batches.next();
        add(batch, fork);
      } while (!batch.isLast());
      flush(fork);
    } catch (IOException e) {
      throw new Rollback(e);
    } catch (IllegalArgumentException | ConstraintException | ArithmeticException e) {
      throw new Rollback(sniffer.complete ? file.faultAt(line, Misfit.messageOf(e), e) : null);
    }
  }

  /** Adds rows singly until the table's last page is full, and then a page at a time. */
  private void add(RowBatch batch, TableFork fork) throws IOException {
    CsvBlock text = batch.text;
    for (int from = 0; from < batch.size; ) {
      boolean singly = fork.rowsBeforeNextPage() > 0;
      int count = singly ? 1 : Math.min(batch.size - from, Page.CELLS - buffered);
      buffer(batch, from, count);
      from += count;
      if (singly || buffered == Page.CELLS || bufferedChars > MAX_BUFFERED_CHARS) {
        flush(fork);
        request
            .progress()
            .accept(sniffer.complete ? (1 + batch.fractionRead) / 2 : batch.fractionRead);
      }
    }
    if (text.size() > 0) {
      // This is the row that could not be converted, if there is one, or else the last.
      int last = Math.min(batch.size, text.size() - 1);
      line = text.line(last);
    }
    batch.throwAnyFailure();
  }

  private void buffer(RowBatch batch, int from, int count) {
    CsvBlock text = batch.text;
    for (int column = 0; column < cells.length; column++) {
      if (batch.cells[column].length > 0) {
        System.arraycopy(batch.cells[column], from, cells[column], buffered, count);
      } else if (batch.objects[column].length > 0) {
        System.arraycopy(batch.objects[column], from, objects[column], buffered, count);
        int field = Objects.requireNonNull(sniffer.converters[column]).fieldIndex();
        for (int row = from; row < from + count; row++) {
          bufferedChars += text.end(row, field) - text.start(row, field);
        }
      }
    }
    for (int row = from; row < from + count; row++) {
      lines[buffered++] = text.line(row);
    }
  }

  private void flush(TableFork fork) {
    int size = buffered;
    buffered = 0;
    bufferedChars = 0;
    rows += size;
    OmittedColumns.generateKeys(fork, sniffer, cells, size);
    if (size == Page.CELLS) {
      fork.appendPage(cells, objects, offset -> line = lines[offset]);
      return;
    }
    RowBuffer row = new RowBuffer(fork.layout());
    for (int offset = 0; offset < size; offset++) {
      for (int column = 0; column < cells.length; column++) {
        row.cells[column] = cells[column].length > 0 ? cells[column][offset] : Cells.NULL;
        row.objects[column] = cells[column].length > 0 ? null : objects[column][offset];
      }
      line = lines[offset];
      fork.insert(row);
    }
  }

  /**
   * Leaves the transaction, so that it is rolled back. Its cause is the failure to report. With no
   * cause, it asks for another attempt with types from all the rows.
   */
  @SuppressWarnings("serial")
  private static final class Rollback extends RuntimeException {
    Rollback(@Nullable IOException fault) {
      super(fault);
    }
  }
}
