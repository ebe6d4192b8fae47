package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.page.ColumnFormat;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Encodes and decodes a table's key index and its orders, for a checkpoint. */
final class IndexFormat {
  private static final int MAX_PAGES = (TableState.MAX_ROWS >>> Page.SHIFT) + 1;

  private IndexFormat() {}

  static void write(TableVersion table, Encoder out, ColumnFormat.Placer placer)
      throws IOException {
    KeyIndex.Stage stage = table.index.stage();
    writeSlots(stage.current(), out, placer);
    HashSlots old = stage.old();
    out.flag(old != null);
    if (old != null) {
      writeSlots(old, out, placer);
      out.number(stage.movedPages());
    }
    long[] densePages = table.orders.densePages.numbers().toLongArray();
    out.number(densePages.length);
    Arrays.stream(densePages).forEach(out::number);
    List<OrderedIndex> indexes = table.orders.all().toList();
    out.number(indexes.size());
    for (OrderedIndex index : indexes) {
      out.number(index.order.length);
      IntStream.of(index.order).forEach(out::number);
      ColumnFormat.write(index.pages, out, placer);
    }
  }

  /** {@code columns} decodes the next list of pages. */
  static KeyIndex readKeyIndex(
      Decoder in, int rowCount, Supplier<ColumnPages> columns, Pager pager) {
    HashSlots current = readSlots(in, rowCount, columns);
    HashSlots old = in.flag() ? readSlots(in, rowCount, columns) : null;
    int movedPages = old == null ? 0 : in.below(old.size() >>> Page.SHIFT);
    return new KeyIndex(
        new KeyIndex.Stage(current, old, movedPages), pager, TableVersion.READ_ONLY);
  }

  /** {@code columns} decodes the next list of pages. */
  static Orders readOrders(Decoder in, Layout layout, Supplier<ColumnPages> columns) {
    long[] words = new long[in.count()];
    Arrays.setAll(words, i -> in.number());
    BitSet densePages = BitSet.valueOf(words);
    Decoder.require(densePages.length() <= (layout.hasCellKey ? MAX_PAGES : 0));
    int left = in.count() - (layout.hasKey() ? 1 : 0);
    OrderedIndex ofKey = layout.hasKey() ? readIndex(in, layout, columns) : null;
    Decoder.require(left >= 0 && (ofKey == null || Arrays.equals(ofKey.order, layout.keyColumns)));
    Orders orders = new Orders(ofKey, densePages, List.of());
    for (; left > 0; left--) {
      OrderedIndex index = readIndex(in, layout, columns);
      Decoder.require(orders.find(index.order) == null);
      orders.add(index);
    }
    layout.uniques.forEach(unique -> Decoder.require(orders.find(unique.columns()) != null));
    return orders;
  }

  private static void writeSlots(HashSlots slots, Encoder out, ColumnFormat.Placer placer)
      throws IOException {
    out.number(slots.bits).number(slots.entries).number(slots.tombstones);
    ColumnFormat.write(slots.pages, out, placer);
  }

  private static HashSlots readSlots(Decoder in, int rowCount, Supplier<ColumnPages> columns) {
    int bits = in.below(HashSlots.MAX_BITS + 1);
    int entries = in.below(rowCount + 1);
    int tombstones = in.below((1L << bits) - entries);
    Decoder.require(bits >= Page.SHIFT);
    return new HashSlots(columns.get(), bits, entries, tombstones);
  }

  private static OrderedIndex readIndex(Decoder in, Layout layout, Supplier<ColumnPages> columns) {
    int[] order = new int[in.count()];
    Decoder.require(order.length > 0);
    Arrays.setAll(order, i -> in.below(layout.types.length));
    return new OrderedIndex(order, columns.get());
  }
}
