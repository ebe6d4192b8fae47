package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Extent;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Decodes a checkpoint of format 1. That format is released, so what this class reads must never
 * change, and it shares no decoding with {@link CheckpointFormat}.
 */
final class Format1Checkpoint {
  private Format1Checkpoint() {}

  static StoreVersion read(Decoder in, Pager pager, Consumer<Extent> extents) {
    AppliedPositions applied = new AppliedPositions();
    for (int left = in.count(); left > 0; left--) {
      long after = in.number();
      long last = in.number();
      Decoder.require(after >= -1 && after < last);
      applied.add(after, last);
    }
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
    Layout layout = new Layout(readSchema(in));
    long firstKey = in.number();
    int end = in.below(TableState.MAX_ROWS + 1);
    int rowCount = in.below(end + 1);
    int densePrefix = in.below(rowCount + 1);
    int bits = in.below(HashSlots.MAX_BITS + 1);
    int entries = in.below(rowCount + 1);
    int tombstones = in.below((1L << bits) - entries);
    ColumnPages live = readColumn(in, false, pager, extents);
    HashSlots slots =
        new HashSlots(readColumn(in, false, pager, extents), bits, entries, tombstones);
    KeyIndex index =
        new KeyIndex(new KeyIndex.Stage(slots, null, 0), pager, TableVersion.READ_ONLY);
    Orders orders = Orders.unbuilt(layout, densePrefix, pager);
    ColumnPages[] columns = new ColumnPages[layout.types.length];
    Arrays.setAll(columns, i -> readColumn(in, Cells.isObject(layout.types[i]), pager, extents));
    return new TableVersion(
        id, layout, columns, live, index, orders, firstKey, densePrefix, end, rowCount, 0);
  }

  private static ColumnPages readColumn(
      Decoder in, boolean ofObjects, Pager pager, Consumer<Extent> extents) {
    Page[] pages = new Page[in.count()];
    for (int number = 0; number < pages.length; number++) {
      if (in.flag()) {
        Extent extent = new Extent(in.number(), in.below(Integer.MAX_VALUE), (int) in.number());
        Decoder.require(extent.offset() > 0 && extent.offset() < 1L << 60);
        extents.accept(extent);
        pages[number] = new Page(pager, new Page.Stored(extent, in.number(), in.number()));
      }
    }
    return new ColumnPages(pager, ofObjects, pages, TableVersion.READ_ONLY);
  }

  private static Schema readSchema(Decoder in) {
    Schema schema = in.flag() ? Schema.fact(in.text()) : Schema.dimension(in.text());
    for (int left = in.count(); left > 0; left--) {
      schema = schema.column(in.text(), new Type(Type.Kind.valueOf(in.text()), in.below(100)));
    }
    int keyColumns = in.count();
    if (keyColumns > 0) {
      schema = schema.key(in.text(), readNames(in, keyColumns - 1));
    }
    for (int left = in.count(); left > 0; left--) {
      String dimension = in.text();
      boolean enforced = in.flag();
      int more = in.count() - 1;
      Decoder.require(more >= 0);
      schema =
          enforced
              ? schema.enforcedReference(dimension, in.text(), readNames(in, more))
              : schema.reference(dimension, in.text(), readNames(in, more));
    }
    return schema;
  }

  private static String[] readNames(Decoder in, int count) {
    return Stream.generate(in::text).limit(count).toArray(String[]::new);
  }
}
