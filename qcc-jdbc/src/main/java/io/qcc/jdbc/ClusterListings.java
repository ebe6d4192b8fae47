package io.qcc.jdbc;

import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of the listings that a cluster can give: its tables, and their columns' types. */
final class ClusterListings {
  // The places of these in a row of getColumns.
  private static final int NULLABLE = 10;
  private static final int IS_NULLABLE = 17;
  private static final int IS_AUTOINCREMENT = 22;

  private ClusterListings() {}

  static Stream<List<?>> tables(
      ClusterSession cluster, Predicate<String> names, Predicate<String> types)
      throws SQLException {
    record Entry(String name, String type) {}
    return cluster.tables().stream()
        .map(
            row ->
                new Entry(
                    String.valueOf(row.get(0)),
                    String.valueOf(row.get(1)).toUpperCase(Locale.ROOT)))
        .filter(entry -> names.test(entry.name) && types.test(entry.type))
        .sorted(Comparator.comparing(Entry::type).thenComparing(Entry::name))
        .map(entry -> TableListings.table(entry.name, entry.type));
  }

  static Stream<List<?>> columns(
      ClusterSession cluster, Predicate<String> tables, Predicate<String> columns)
      throws SQLException {
    cluster.learnTables(tables);
    return TableListings.columns(new StoreCatalog(cluster.local), tables, columns)
        .map(ClusterListings::withUnknownConstraints);
  }

  private static List<?> withUnknownConstraints(List<?> column) {
    List<@Nullable Object> row = new ArrayList<>(column);
    row.set(NULLABLE, DatabaseMetaData.columnNullableUnknown);
    row.set(IS_NULLABLE, "");
    row.set(IS_AUTOINCREMENT, "");
    return row;
  }
}
