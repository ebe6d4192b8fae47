package io.qcc.jdbc;

import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.InvalidStateException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Reads what a store's tables, indexes and views are. It holds nothing, so an object that is
 * dropped while it reads is left out.
 */
final class StoreCatalog {
  private static final String DECIMAL_PREFIX = "DECIMAL(18,";

  private final Store store;

  StoreCatalog(Store store) {
    this.store = store;
  }

  /** Returns the tables whose names pass, by name. */
  Stream<Schema> tables(Predicate<String> names) {
    return store.tables().stream()
        .filter(table -> names.test(table.name()))
        .flatMap(table -> unlessDropped(table, Table::schema).stream())
        .sorted(Comparator.comparing(Schema::name));
  }

  Optional<Schema> table(String name) {
    return store.findTable(name).flatMap(table -> unlessDropped(table, Table::schema));
  }

  /** Returns the columns of each index that was made by CREATE INDEX. */
  Map<String, List<String>> indexesOn(String name) {
    return store
        .findTable(name)
        .flatMap(table -> unlessDropped(table, Table::indexes))
        .orElse(Map.of());
  }

  /** Returns the names that pass, in order, of the views of some kinds in SHOW TABLES. */
  Stream<String> viewNames(Predicate<String> names, String... kinds) {
    return store.execute("show tables").toList().stream()
        .filter(row -> List.of(kinds).contains(String.valueOf(row.get(1))))
        .map(row -> String.valueOf(row.get(0)))
        .filter(names)
        .sorted();
  }

  /** Returns a view's columns, without computing it. One that is no longer valid has none. */
  Schema view(String name) {
    Schema schema = Schema.fact(name);
    try {
      for (List<?> row : store.execute("describe \"" + name.replace("\"", "\"\"") + '"').toList()) {
        schema = schema.column(String.valueOf(row.get(0)), typeOf(String.valueOf(row.get(1))));
      }
      return schema;
    } catch (InvalidRequestException droppedOrInvalid) {
      return Schema.fact(name);
    }
  }

  /** Reads what {@link Type#toString} has written. */
  private static Type typeOf(String text) {
    return text.startsWith(DECIMAL_PREFIX)
        ? Type.decimal(Integer.parseInt(text, DECIMAL_PREFIX.length(), text.length() - 1, 10))
        : new Type(Type.Kind.valueOf(text), 0);
  }

  private static <T> Optional<T> unlessDropped(Table table, Function<Table, T> part) {
    try {
      return Optional.of(part.apply(table));
    } catch (InvalidStateException dropped) {
      return Optional.empty();
    }
  }
}
