package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Format;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.ObjectCodec;
import java.util.List;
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
 *   <li>Add a constant to {@link Kind}, with the next number, and a method that writes it.
 *   <li>Give it a case in {@link #replay} and {@link #skip}, which the build will ask for. Check
 *       what is read with {@link Decoder#require}, so that nonsense is reported as damage.
 *   <li>Keep the change in {@code WriteSet}, in the {@code txn} package. Its overview lists the
 *       methods that must know of it.
 *   <li>Put the state that it changes in {@link StoreVersion} and {@link CheckpointFormat}, since a
 *       checkpoint deletes the log before it.
 *   <li>Add a {@link Format}, unless the current one is not released yet, or an older release would
 *       report the record as damage. Describe the record in {@code docs/format.md}.
 * </ol>
 */
public final class RedoRecords {
  private enum Kind {
    INSERT(0, Format.V1),
    UPDATE(1, Format.V1),
    DELETE(2, Format.V1),
    APPLIED(3, Format.V1),
    USED_KEY(4, Format.V2);

    private static final List<Kind> ALL = List.of(values());

    /** What stands for it in the log. It never changes. */
    final int number;

    /** The first format that has it. Its encoding never changes either. */
    final Format since;

    Kind(int number, Format since) {
      this.number = number;
      this.since = since;
    }

    static Kind read(Format format, Decoder in) {
      long number = in.number();
      for (Kind kind : ALL) {
        if (kind.number == number && kind.since.number <= format.number) {
          return kind;
        }
      }
      throw new IllegalArgumentException("There is no such kind of record");
    }
  }

  private RedoRecords() {}

  public static void insert(
      Encoder out, TableState table, int rowId, long[] cells, @Nullable Object[] objects, int at) {
    out.number(Kind.INSERT.number).number(table.id).number(rowId);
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
    out.number(Kind.UPDATE.number).number(table.id).number(rowId).number(column);
    writeValue(out, table, column, cells, objects, at);
  }

  public static void delete(Encoder out, TableState table, int rowId) {
    out.number(Kind.DELETE.number).number(table.id).number(rowId);
  }

  public static void applied(Encoder out, long after, long last) {
    out.number(Kind.APPLIED.number).number(after).number(last);
  }

  /** Records a key that was generated, and that no insert shows. */
  public static void usedKey(Encoder out, TableState table, long key) {
    out.number(Kind.USED_KEY.number).number(table.id).number(key);
  }

  /** Applies the next record. Call inside a guard for writing. */
  public static void replay(
      Format format,
      Decoder in,
      IntFunction<@Nullable LiveTable> tables,
      AppliedPositions applied) {
    switch (Kind.read(format, in)) {
      case INSERT -> replayInsert(in, readTable(in, tables));
      case UPDATE -> replayUpdate(in, readTable(in, tables));
      case DELETE -> replayDelete(in, readTable(in, tables));
      case USED_KEY -> readTable(in, tables).sequence.advanceTo(in.number());
      case APPLIED -> applied.readRange(in);
    }
  }

  /** Passes over the next record if it concerns a dropped table, and returns whether it did. */
  public static boolean skip(Format format, Decoder in, DroppedTables dropped) {
    if (dropped.isEmpty()) {
      return false;
    }
    int start = in.raw().position();
    Kind kind = Kind.read(format, in);
    Layout layout = kind == Kind.APPLIED ? null : dropped.layoutOf(in.below(Integer.MAX_VALUE));
    if (layout == null) {
      in.raw().position(start);
      return false;
    }
    in.number(); // This is a row id, or a used key.
    List<Type> values =
        switch (kind) {
          case INSERT -> List.of(layout.types);
          case UPDATE -> List.of(layout.types[in.below(layout.types.length)]);
          case DELETE, USED_KEY, APPLIED -> List.of();
        };
    for (Type type : values) {
      if (Cells.isObject(type)) {
        in.objectOrNull(ObjectCodec.ofType(type));
      } else {
        in.number();
      }
    }
    return true;
  }

  private static void replayInsert(Decoder in, LiveTable table) {
    int rowId = readRowId(in, table, false);
    RowBuffer row = new RowBuffer(table.layout);
    for (int column = 0; column < row.cells.length; column++) {
      readValue(in, table, column, row.cells, row.objects);
    }
    table.takeExactly(rowId);
    table.insert(rowId, row.cells, row.objects, 0);
  }

  private static void replayUpdate(Decoder in, LiveTable table) {
    int rowId = readRowId(in, table, true);
    RowBuffer row = new RowBuffer(table.layout);
    int column = in.below(row.cells.length);
    readValue(in, table, column, row.cells, row.objects);
    table.write(rowId, column, row.cells, row.objects, 0);
  }

  private static void replayDelete(Decoder in, LiveTable table) {
    table.delete(readRowId(in, table, true));
  }

  private static LiveTable readTable(Decoder in, IntFunction<@Nullable LiveTable> tables) {
    LiveTable table = tables.apply(in.below(Integer.MAX_VALUE));
    if (table == null) {
      throw new IllegalArgumentException("There is no such table");
    }
    return table;
  }

  private static int readRowId(Decoder in, LiveTable table, boolean mustBeLive) {
    int rowId = in.below(TableState.MAX_ROWS);
    Decoder.require(table.isLive(rowId) == mustBeLive);
    return rowId;
  }

  private static void writeValue(
      Encoder out, TableState table, int column, long[] cells, @Nullable Object[] objects, int at) {
    if (table.columns[column].holdsObjects) {
      out.object(objects[at + column]);
    } else {
      out.number(cells[at + column]);
    }
  }

  private static void readValue(
      Decoder in, TableState table, int column, long[] cells, @Nullable Object[] objects) {
    if (table.columns[column].holdsObjects) {
      objects[column] = in.objectOrNull(ObjectCodec.ofType(table.layout.types[column]));
    } else {
      cells[column] = in.number();
    }
  }
}
