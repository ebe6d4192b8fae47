package io.qcc.store.model;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** A constraint, in SQL and as the model computes it. */
record Rule(Relation table, Kind kind) {
  static final int MOST = 12;

  static final List<Rule> ALL =
      Stream.of(Relation.values())
          .flatMap(table -> Stream.of(Kind.values()).map(kind -> new Rule(table, kind)))
          .toList();

  enum Kind {
    NOT_NULL("23502"),
    CHECK("23514"),
    UNIQUE("23505");

    final String sqlState;

    Kind(String sqlState) {
      this.sqlState = sqlState;
    }
  }

  /** Returns the statement that adds it, or puts it in the place of itself. */
  String adding() {
    return switch (kind) {
      case NOT_NULL -> "ALTER TABLE " + table + " ALTER {price} SET NOT NULL";
      case CHECK -> replacing("CHECK ({price} >= 0 AND {price} <= " + MOST + ")");
      case UNIQUE -> replacing("UNIQUE (" + table.uniqueColumns + ")");
    };
  }

  String dropping() {
    return "ALTER TABLE "
        + table
        + (kind == Kind.NOT_NULL
            ? " ALTER {price} DROP NOT NULL"
            : " DROP CONSTRAINT IF EXISTS " + name());
  }

  boolean holdsFor(Collection<Fields> rows) {
    return switch (kind) {
      case NOT_NULL -> rows.stream().allMatch(row -> row.price() != null);
      case CHECK ->
          rows.stream()
              .allMatch(row -> row.price() == null || (row.price() >= 0 && row.price() <= MOST));
      case UNIQUE -> {
        List<Fields> values =
            rows.stream()
                .map(row -> table == Relation.SEATS ? row.withPrice(0L) : row)
                .filter(row -> row.price() != null && row.code() != null)
                .toList();
        yield values.stream().distinct().count() == values.size();
      }
    };
  }

  private String replacing(String definition) {
    return dropping() + ", ADD CONSTRAINT " + name() + " " + definition;
  }

  private String name() {
    return table.firstName() + "_" + kind;
  }
}
