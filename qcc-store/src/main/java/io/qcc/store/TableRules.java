package io.qcc.store;

import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import java.util.ArrayList;
import java.util.List;

/** Describes the constraints and the indexes of a table for a person, in the words of SQL. */
final class TableRules {
  private TableRules() {}

  static List<String> of(Table table) {
    List<String> lines = new ArrayList<>();
    for (Constraint constraint : table.schema().constraints()) {
      String named = "CONSTRAINT " + constraint.name() + " ";
      if (constraint instanceof Constraint.PrimaryKey key) {
        lines.add(named + "PRIMARY KEY " + listOf(key.columns()));
      } else if (constraint instanceof Constraint.Unique unique) {
        lines.add(named + "UNIQUE " + listOf(unique.columns()));
      } else if (constraint instanceof Constraint.Check check) {
        lines.add(named + "CHECK (" + check.condition() + ")");
      } else if (constraint instanceof Constraint.ForeignKey key) {
        lines.add(named + foreignKey(key.reference()));
      }
    }
    table.indexes().forEach((name, columns) -> lines.add("INDEX " + name + " " + listOf(columns)));
    return lines;
  }

  private static String foreignKey(Schema.Reference reference) {
    return "FOREIGN KEY "
        + listOf(reference.columns())
        + " REFERENCES "
        + reference.dimension()
        + (reference.enforced() ? "" : " NOT ENFORCED");
  }

  private static String listOf(List<String> columns) {
    return "(" + String.join(", ", columns) + ")";
  }
}
