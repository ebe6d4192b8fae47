package io.qcc.jdbc;

import static io.qcc.jdbc.Listing.row;
import static java.util.stream.Collectors.toSet;

import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.sql.DatabaseMetaData;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes the rows that describe tables, views and their columns. */
final class TableListings {
  private static final String TABLE = "TABLE";
  private static final List<String> TYPES = List.of("MATERIALIZED VIEW", TABLE, "VIEW");

  private TableListings() {}

  static Stream<List<?>> tableTypes() {
    return TYPES.stream().map(type -> row(type));
  }

  static Stream<List<?>> tables(
      StoreCatalog catalog, Predicate<String> names, Predicate<String> types) {
    return TYPES.stream()
        .filter(types)
        .flatMap(type -> namesOf(type, catalog, names).map(name -> table(name, type)));
  }

  static Stream<List<?>> columns(
      StoreCatalog catalog, Predicate<String> tables, Predicate<String> columns) {
    return Stream.concat(
            catalog.tables(tables),
            catalog.viewNames(tables, "view", "materialized view").map(catalog::view))
        .sorted(Comparator.comparing(Schema::name))
        .flatMap(table -> columnsOf(table, columns));
  }

  /** Returns the key's columns, or else those of the narrowest UNIQUE constraint that will do. */
  static Stream<List<?>> rowIdentifier(Schema table, boolean mayBeNullable) {
    Set<String> required = requiredColumns(table);
    List<String> columns =
        !table.key().isEmpty()
            ? table.key()
            : KeyListings.constraints(table, Constraint.Unique.class)
                .map(Constraint.Unique::columns)
                .filter(unique -> mayBeNullable || required.containsAll(unique))
                .min(
                    Comparator.comparing((List<String> unique) -> !required.containsAll(unique))
                        .thenComparing(List::size))
                .orElse(List.of());
    return columns.stream().map(name -> identifying(table.columns().get(table.indexOf(name))));
  }

  private static Stream<String> namesOf(
      String type, StoreCatalog catalog, Predicate<String> names) {
    return type.equals(TABLE)
        ? catalog.tables(names).map(Schema::name)
        : catalog.viewNames(names, type.toLowerCase(Locale.ROOT));
  }

  static List<?> table(String name, String type) {
    return row(null, null, name, type, null, null, null, null, null, null);
  }

  private static Stream<List<?>> columnsOf(Schema table, Predicate<String> names) {
    Set<String> required = requiredColumns(table);
    return IntStream.range(0, table.columns().size())
        .filter(i -> names.test(table.columns().get(i).name()))
        .mapToObj(i -> column(table, i, required.contains(table.columns().get(i).name())));
  }

  private static List<?> column(Schema table, int index, boolean isRequired) {
    String name = table.columns().get(index).name();
    Type stored = table.columns().get(index).type();
    ColumnType type = ColumnType.of(stored);
    return row(
        null,
        null,
        table.name(),
        name,
        type.jdbcType,
        type.name(),
        type.precision,
        null,
        TypeListing.fractionDigits(stored),
        TypeListing.radix(type),
        isRequired ? DatabaseMetaData.columnNoNulls : DatabaseMetaData.columnNullable,
        null,
        table.defaultSql(name).orElse(null),
        null,
        null,
        TypeListing.octetLength(type),
        index + 1,
        isRequired ? "NO" : "YES",
        null,
        null,
        null,
        null,
        isIdentity(table, name) ? "YES" : "NO",
        "NO");
  }

  private static List<?> identifying(Schema.Field column) {
    ColumnType type = ColumnType.of(column.type());
    Integer digits = TypeListing.fractionDigits(column.type());
    return row(
        (short) DatabaseMetaData.bestRowSession,
        column.name(),
        type.jdbcType,
        type.name(),
        type.precision,
        null,
        digits == null ? null : Short.valueOf(digits.shortValue()),
        (short) DatabaseMetaData.bestRowNotPseudo);
  }

  static boolean isIdentity(Schema table, String column) {
    return table.identity().isPresent() && table.key().contains(column);
  }

  static Set<String> requiredColumns(Schema table) {
    return Stream.concat(
            table.key().stream(),
            KeyListings.constraints(table, Constraint.NotNull.class)
                .map(Constraint.NotNull::column))
        .collect(toSet());
  }
}
