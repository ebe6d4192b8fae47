package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Writes and replays the redo records of the write-ahead log. A commit is a run of them. Each
 * starts with its kind, and names a row by table id and row id, or a range of the caller's ordered
 * log.
 *
 * <p>To add a kind of record:
 *
 * <ol>
 *   <li>Give it the next number, and a method that writes it. The numbers in use never change.
 *   <li>In {@link #replay}, raise the bound on the kind and add a branch. The compiler will not ask
 *       for one, and the last branch takes any other kind as a deletion. Check what is read with
 *       {@link Decoder#require}, so that nonsense is reported as damage.
 *   <li>Write it from {@code WriteSet.writeRedo} in the {@code txn} package, and make the same
 *       change in memory in {@code WriteSet.apply}.
 *   <li>Put the state that it changes in {@link StoreVersion} and {@link CheckpointFormat}, since a
 *       checkpoint deletes the log before it.
 *   <li>Raise the format's version in {@code Header}, which must go on accepting the older one, or
 *       an older release would report the record as damage. Describe the record in {@code
 *       docs/format.md}.
 * </ol>
 */
public final class RedoRecords {
  private static final int INSERT = 0;
  private static final int UPDATE = 1;
  private static final int DELETE = 2;
  private static final int APPLIED = 3;

  private RedoRecords() {}

  public static void insert(
      Encoder out, TableState table, int rowId, long[] cells, @Nullable Object[] objects, int at) {
    out.number(INSERT).number(table.id).number(rowId);
    for (int column = 0; column < table.columns.length; column++) {
      writeValue(out, table, column, cells, objects, at);
    }
  }

  public static void update(
      Encoder out,
      TableState table,
      int rowId,
      int column,
      long[] cells,
      @Nullable Object[] objects,
      int at) {
    out.number(UPDATE).number(table.id).number(rowId).number(column);
    writeValue(out, table, column, cells, objects, at);
  }

  public static void delete(Encoder out, TableState table, int rowId) {
    out.number(DELETE).number(table.id).number(rowId);
  }

  public static void applied(Encoder out, long after, long last) {
    out.number(APPLIED).number(after).number(last);
  }

  /** Applies the next record. Call inside a guard for writing. */
  public static void replay(
      Decoder in, IntFunction<@Nullable LiveTable> tables, AppliedPositions applied) {
    int kind = in.below(APPLIED + 1);
    if (kind == APPLIED) {
      applied.readRange(in);
      return;
    }
    LiveTable table = tables.apply(in.below(Integer.MAX_VALUE));
    if (table == null) {
      throw new IllegalArgumentException("There is no such table");
    }
    int rowId = in.below(TableState.MAX_ROWS);
    Decoder.require(table.isLive(rowId) == (kind != INSERT));
    long[] cells = new long[table.columns.length];
    @Nullable Object[] objects = new Object[cells.length];
    if (kind == INSERT) {
      for (int column = 0; column < cells.length; column++) {
        readValue(in, table, column, cells, objects);
      }
      table.takeExactly(rowId);
      table.insert(rowId, cells, objects, 0);
    } else if (kind == UPDATE) {
      int column = in.below(cells.length);
      readValue(in, table, column, cells, objects);
      table.write(rowId, column, cells, objects, 0);
    } else {
      table.delete(rowId);
    }
  }

  private static void writeValue(
      Encoder out, TableState table, int column, long[] cells, @Nullable Object[] objects, int at) {
    if (table.columns[column].holdsObjects) {
      out.text(Objects.toString(objects[at + column], null));
    } else {
      out.number(cells[at + column]);
    }
  }

  private static void readValue(
      Decoder in, TableState table, int column, long[] cells, @Nullable Object[] objects) {
    if (table.columns[column].holdsObjects) {
      String text = in.textOrNull();
      boolean numeric = table.layout.types[column].kind() == Type.Kind.NUMERIC;
      objects[column] = numeric && text != null ? new BigDecimal(text) : text;
    } else {
      cells[column] = in.number();
    }
  }
}
