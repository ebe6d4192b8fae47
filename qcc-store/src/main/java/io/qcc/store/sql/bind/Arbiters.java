package io.qcc.store.sql.bind;

import io.qcc.store.schema.Constraint;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import io.qcc.store.table.Layout;
import io.qcc.store.table.UniqueColumns;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the key or the UNIQUE constraints that an ON CONFLICT is for, each as its columns. */
final class Arbiters {
  private Arbiters() {}

  static List<int[]> all(Layout table) {
    return uniquesOf(table).stream().map(UniqueColumns::columns).toList();
  }

  static int[] named(String name, Layout table) {
    for (UniqueColumns unique : uniquesOf(table)) {
      if (unique.name().equalsIgnoreCase(name)) {
        return unique.columns();
      }
    }
    List<String> names = table.schema.constraints().stream().map(Constraint::name).toList();
    if (names.stream().anyMatch(name::equalsIgnoreCase)) {
      throw Refusal.WRONG_OBJECT_TYPE.of(
          table.name(), "ON CONFLICT needs a PRIMARY KEY or a UNIQUE, and " + name + " is neither");
    }
    throw Refusal.UNDEFINED_OBJECT.of(
        table.name(),
        "Table " + table.name() + " has no constraint " + name + Spelling.suggest(name, names));
  }

  /** The columns may be in any order. */
  static int[] on(List<Integer> columns, Layout table) {
    for (int[] arbiter : all(table)) {
      if (IntStream.of(arbiter).boxed().collect(Collectors.toSet()).equals(Set.copyOf(columns))) {
        return arbiter;
      }
    }
    throw Refusal.INVALID_COLUMN_REFERENCE.of(
        table.name(),
        "Table "
            + table.name()
            + " has no PRIMARY KEY or UNIQUE on exactly the columns after ON CONFLICT");
  }

  /** The key comes first, since a search by it claims the least. */
  private static List<UniqueColumns> uniquesOf(Layout table) {
    List<UniqueColumns> uniques = new ArrayList<>(table.uniques);
    if (table.hasKey()) {
      uniques.add(0, new UniqueColumns(table.keyName(), table.keyColumns));
    }
    return uniques;
  }
}
