package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The log's records: changes to rows, by table and row id. A transaction is a run of them. */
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
