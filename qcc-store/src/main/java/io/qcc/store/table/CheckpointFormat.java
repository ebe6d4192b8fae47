package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Extent;
import io.qcc.store.disk.Format;
import io.qcc.store.page.ColumnFormat;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Pager;
import io.qcc.store.value.Cells;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Encodes and decodes a version of the store for a checkpoint: the schemas, and where each page
 * lies. It writes the current format, and leaves each older one to a reader of its own.
 */
public final class CheckpointFormat {
  private CheckpointFormat() {}

  public static void write(StoreVersion version, Encoder out, ColumnFormat.Placer placer)
      throws IOException {
    version.applied().write(out);
    out.number(version.definitions().size());
    version.definitions().forEach((name, sql) -> out.text(name).text(sql));
    out.number(version.tables().size());
    for (TableVersion table : version.tables().values()) {
      SchemaFormat.write(table.layout, out.number(table.id));
      out.number(table.lastKey);
      out.number(table.firstKey)
          .number(table.end())
          .number(table.rowCount)
          .number(table.densePrefix);
      IndexFormat.write(table, out, placer);
      ColumnFormat.write(table.live, out, placer);
      for (ColumnPages column : table.columns) {
        ColumnFormat.write(column, out, placer);
      }
    }
  }

  /**
   * Decodes a version without reading its pages, and passes each page's extent to {@code extents}.
   */
  public static StoreVersion read(
      Format format, Decoder in, Pager pager, Consumer<Extent> extents) {
    return switch (format) {
      case V1 -> Format1Checkpoint.read(in, pager, extents);
      case V2 -> readCurrent(in, pager, extents);
    };
  }

  private static StoreVersion readCurrent(Decoder in, Pager pager, Consumer<Extent> extents) {
    AppliedPositions applied = AppliedPositions.read(in);
    NameMap<String> definitions = NameMap.empty();
    for (int left = in.count(); left > 0; left--) {
      definitions = definitions.with(in.text(), in.text());
    }
    NameMap<TableVersion> tables = NameMap.empty();
    for (int left = in.count(); left > 0; left--) {
      TableVersion table = readTable(in, pager, extents);
      tables = tables.with(table.layout.name(), table);
    }
    return new StoreVersion(tables, definitions, applied);
  }

  private static TableVersion readTable(Decoder in, Pager pager, Consumer<Extent> extents) {
    int id = in.below(Integer.MAX_VALUE);
    Layout layout = SchemaFormat.read(in);
    long lastKey = in.number();
    Decoder.require(lastKey >= 0);
    long firstKey = in.number();
    int end = in.below(TableState.MAX_ROWS + 1);
    int rowCount = in.below(end + 1);
    int densePrefix = in.below(rowCount + 1);
    Supplier<ColumnPages> ofCells = () -> readColumn(in, false, pager, extents);
    KeyIndex index = IndexFormat.readKeyIndex(in, rowCount, ofCells, pager);
    Orders orders = IndexFormat.readOrders(in, layout, ofCells);
    ColumnPages live = ofCells.get();
    ColumnPages[] columns = new ColumnPages[layout.types.length];
    Arrays.setAll(columns, i -> readColumn(in, Cells.isObject(layout.types[i]), pager, extents));
    return new TableVersion(
        id, layout, columns, live, index, orders, firstKey, densePrefix, end, rowCount, lastKey);
  }

  static ColumnPages readColumn(
      Decoder in, boolean ofObjects, Pager pager, Consumer<Extent> extents) {
    return new ColumnPages(
        pager, ofObjects, ColumnFormat.read(in, pager, extents), TableVersion.READ_ONLY);
  }
}
