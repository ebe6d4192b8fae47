package io.qcc.store.txn;

import io.qcc.api.keys.Labels;
import io.qcc.store.core.TableHandle;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import java.util.stream.Collectors;

/** How a dump writes rows, prefixes and tables. Each is short, and on one line. */
final class KeyLabels {
  private KeyLabels() {}

  /** Returns {@code accounts:7}, {@code bookings:(3, 60)} or {@code bookings:(3, *) (prefix)}. */
  static String of(TableHandle table, RowKey key) {
    Layout layout = table.keyLayout;
    String values =
        layout.valuesOf(key).stream().map(Cells::shown).collect(Collectors.joining(", "));
    String start = Labels.plain(table.name) + ":";
    if (key.length() < layout.keyColumns.length) {
      return start + "(" + values + ", *) (prefix)";
    }
    return start + (key.length() == 1 ? values : "(" + values + ")");
  }

  static String ofWholeTable(String table) {
    return Labels.plain(table) + ":* (whole table)";
  }

  static String ofGeneratedKeys(String table) {
    return Labels.plain(table) + " (keys yet to be generated)";
  }

  static String ofAppending(String table) {
    return Labels.plain(table) + " (appended)";
  }
}
