package io.qcc.store.model;

import java.util.List;
import java.util.function.Consumer;

/** The steps that change the schema. Each is a transaction by itself, and may be repeated. */
final class SchemaSteps {
  private SchemaSteps() {}

  /** It is refused if the rows break the rule, like any commit after which they would. */
  static Step add(Rule rule) {
    return step(rule.adding(), model -> model.rules().add(rule));
  }

  static Step drop(Rule rule) {
    return step(rule.dropping(), model -> model.rules().remove(rule));
  }

  static Step setDefault(Relation table, long price) {
    return step(
        "ALTER TABLE " + table + " ALTER {price} SET DEFAULT " + price,
        model -> model.defaults().put(table, price));
  }

  /** The first time, this moves the columns that follow the spare one. */
  static Step replaceSpare(Relation table) {
    return step("ALTER TABLE " + table + " DROP spare, ADD spare VARCHAR DEFAULT 'x'", model -> {});
  }

  static Step widen(Relation table) {
    return step("ALTER TABLE " + table + " ALTER {price} TYPE NUMERIC", model -> {});
  }

  static Step index(Relation table, boolean present) {
    String name = table.firstName() + "_by_price";
    return step(
        present
            ? "CREATE INDEX IF NOT EXISTS " + name + " ON " + table + " ({price})"
            : "DROP INDEX IF EXISTS " + name,
        model -> {});
  }

  /** Renames a table, and the price in both. Nothing may run beside it. */
  static Step rename(Relation table, int number) {
    return Step.of(
        "rename " + table + " " + number,
        List.of(),
        (venue, txn) -> {
          String name = table.firstName() + number;
          venue.execute(txn, "ALTER TABLE " + table + " RENAME TO " + name, List.of());
          venue.names.put(table.firstName(), name);
          for (Relation each : Relation.values()) {
            venue.execute(txn, "ALTER TABLE " + each + " RENAME {price} TO p" + number, List.of());
          }
          venue.names.put("price", "p" + number);
          return List.of();
        },
        model -> List.of());
  }

  /** Reads a table through a copy. Nothing may run beside it. */
  static Step copy(Relation table) {
    String key = String.join(", ", table.keyColumns);
    return Step.of(
        "copy " + table,
        List.of(),
        (venue, txn) -> {
          String query = "SELECT " + key + ", {price}, code FROM " + table;
          venue.execute(txn, "DROP TABLE IF EXISTS duplicate", List.of());
          venue.execute(txn, "CREATE TABLE duplicate AS " + query, List.of());
          return venue.execute(txn, "SELECT * FROM duplicate ORDER BY " + key, List.of());
        },
        model -> SqlSteps.listed(model.within(Key.of(table))));
  }

  private static Step step(String sql, Consumer<Model> change) {
    return Step.of(
        sql,
        List.of(),
        (venue, txn) -> venue.execute(txn, sql, List.of()),
        model -> {
          change.accept(model);
          return List.of();
        });
  }
}
