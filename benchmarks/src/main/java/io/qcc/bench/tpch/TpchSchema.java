package io.qcc.bench.tpch;

import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchTable;
import java.util.Set;
import java.util.StringJoiner;

/**
 * The definitions of the eight tables. Money and quantities are exact decimals in both engines.
 *
 * <p>Each engine has the keys that its users would give it. In QCC the six tables with a key of one
 * column declare it, and so are dimensions, while {@code lineitem} and {@code partsupp} are fact
 * tables with no key. QCC's load is timed with those keys. DuckDB has none, as in its own TPC-H
 * extension: it joins by hashing, so a key would only slow its load. Neither has a further index.
 */
final class TpchSchema {
  private static final Set<TpchTable<?>> FACTS =
      Set.of(TpchTable.LINE_ITEM, TpchTable.PART_SUPPLIER);

  private TpchSchema() {}

  static String forQcc(TpchTable<?> table) {
    StringJoiner definition = columnsOf(table);
    if (!FACTS.contains(table)) {
      definition.add("primary key (" + table.getColumns().get(0).getColumnName() + ")");
    }
    return definition.toString();
  }

  static String forDuckDb(TpchTable<?> table) {
    return columnsOf(table).toString();
  }

  private static StringJoiner columnsOf(TpchTable<?> table) {
    StringJoiner text = new StringJoiner(", ", "create table " + table.getTableName() + " (", ")");
    table.getColumns().forEach(column -> text.add(column.getColumnName() + " " + typeOf(column)));
    return text;
  }

  private static String typeOf(TpchColumn<?> column) {
    return switch (column.getType().getBase()) {
      case IDENTIFIER, INTEGER -> "integer";
      case DOUBLE -> "decimal(15, 2)";
      case DATE -> "date";
      case VARCHAR -> "varchar";
    };
  }
}
