package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Format;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The tables that were taken out of a checkpoint after it was made. The log that follows it may
 * still have their records, and replay needs their layouts to skip those. Immutable.
 */
public final class DroppedTables {
  public static final DroppedTables NONE = new DroppedTables(Map.of());

  private final Map<Integer, Layout> byId;

  private DroppedTables(Map<Integer, Layout> byId) {
    this.byId = byId;
  }

  /** Returns this with the tables that one version has, and a later one lacks. */
  public DroppedTables plus(StoreVersion before, StoreVersion after) {
    Map<Integer, Layout> all = new TreeMap<>(byId);
    before.tables().values().forEach(table -> all.put(table.id, table.layout));
    after.tables().values().forEach(table -> all.remove(table.id));
    return new DroppedTables(all);
  }

  public void write(Encoder out) {
    out.number(byId.size());
    byId.forEach((id, layout) -> SchemaFormat.write(layout, out.number(id)));
  }

  public static DroppedTables read(Format format, Decoder in) {
    Map<Integer, Layout> all = new TreeMap<>();
    for (int left = format == Format.V1 ? 0 : in.count(); left > 0; left--) {
      all.put(in.below(Integer.MAX_VALUE), SchemaFormat.read(in));
    }
    return new DroppedTables(all);
  }

  boolean isEmpty() {
    return byId.isEmpty();
  }

  @Nullable Layout layoutOf(int tableId) {
    return byId.get(tableId);
  }
}
