package io.qcc.store.explain;

import io.qcc.api.keys.Labels;
import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Schema;
import io.qcc.store.table.TableVersion;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a plan's lines call its sources and their columns. */
final class Names {
  private final Map<String, Integer> uses = new HashMap<>();

  /** Returns a name that nothing else has, by numbering those that come again. */
  String unique(String name) {
    int count = uses.merge(name, 1, Integer::sum);
    return count == 1 ? name : name + "#" + count;
  }

  /** Returns a table's column, after the table's label unless that is null. */
  static Phrase column(@Nullable String label, List<Schema.Field> columns, int column) {
    boolean isRowId = column == Expr.ColumnRef.ROW_ID || column == columns.size();
    String given = isRowId ? "rowid" : columns.get(column).name();
    String name = given.isEmpty() ? "column" + (column + 1) : Phrase.name(given);
    return Phrase.atom(label == null ? name : label + "." + name);
  }

  /**
   * Says how a table is read.
   *
   * @param access the name of what is searched, or null for a scan
   */
  static String access(TableVersion table, String label, @Nullable String access) {
    String name = Phrase.name(table.layout.name());
    String text = name + alias(name, label) + " (" + rows(table.rowCount) + ")";
    return access == null ? "scan " + text : "search " + text + " by " + Labels.plain(access);
  }

  static String alias(String name, String label) {
    return label.equals(name) ? "" : " as " + label;
  }

  static String rows(long count) {
    return count + (count == 1 ? " row" : " rows");
  }

  static String measured(long rows, long nanos) {
    return String.format(Locale.ROOT, "gave %s in %.3f ms", rows(rows), nanos / 1e6);
  }
}
