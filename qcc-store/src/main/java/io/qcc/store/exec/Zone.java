package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.page.Page;
import io.qcc.store.table.TableVersion;
import io.qcc.store.value.Cells;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A column of cells must lie in an inclusive range, which is a test that a zone map can fail. */
record Zone(int column, long low, long high) {
  /** Returns the zone that says all that a condition does, or null. */
  static @Nullable Zone of(Expr condition) {
    List<Bounds> bounds =
        condition instanceof Expr.InList in && in.constants().size() > 1
            ? List.of()
            : Bounds.of(condition);
    if (bounds.size() != 1
        || !bounds.get(0).exact()
        || Cells.isObject(bounds.get(0).column().type())) {
      return null;
    }
    long[] cells = bounds.get(0).cells();
    return new Zone(bounds.get(0).column().column(), cells[0], cells[1]);
  }

  /** Returns one zone for each column that some conditions bound. */
  static List<Zone> of(List<Expr> conditions) {
    Map<Integer, Zone> zones = new LinkedHashMap<>();
    for (Expr condition : conditions) {
      Zone zone = of(condition);
      if (zone != null) {
        zones.merge(
            zone.column,
            zone,
            (one, other) ->
                new Zone(one.column, Math.max(one.low, other.low), Math.min(one.high, other.high)));
      }
    }
    return List.copyOf(zones.values());
  }

  /** Whether a page can be skipped, by its least and greatest cell. */
  boolean excludes(TableVersion table, int number) {
    Page page = table.columns[column].page(number);
    return page == null || !page.mayHold(low, high);
  }
}
