package io.qcc.store.sql;

import io.qcc.store.core.Spelling;
import io.qcc.store.query.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.table.TableVersion;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The tables in FROM, by the names that a statement calls them. */
final class Scope {
  final List<String> aliases = new ArrayList<>();
  final List<TableVersion> tables = new ArrayList<>();

  /** Columns of a USING clause's second table, which an unqualified name does not mean. */
  final Set<Expr.Col> hidden = new HashSet<>();

  int add(String alias, TableVersion table) {
    if (aliases.stream().anyMatch(alias::equalsIgnoreCase)) {
      throw new IllegalArgumentException(
          "The table " + alias + " is named twice: give one an alias");
    }
    aliases.add(alias);
    tables.add(table);
    return tables.size() - 1;
  }

  List<Expr.Col> columns(@Nullable String alias) {
    if (alias != null && aliases.stream().noneMatch(alias::equalsIgnoreCase)) {
      throw new IllegalArgumentException(
          "There is no table " + alias + " in FROM" + Spelling.suggest(alias, aliases));
    }
    List<Expr.Col> columns = new ArrayList<>();
    for (int source = 0; source < tables.size(); source++) {
      Type[] types = tables.get(source).layout.types;
      for (int i = 0;
          i < types.length && (alias == null || alias.equalsIgnoreCase(aliases.get(source)));
          i++) {
        columns.add(new Expr.Col(source, i, types[i]));
      }
    }
    columns.removeAll(alias == null ? hidden : Set.of());
    return columns;
  }

  boolean has(String name) {
    return tables.stream().anyMatch(table -> table.layout.schema.indexOf(name) >= 0);
  }

  Expr.Col column(@Nullable String alias, String name) {
    List<Expr.Col> all = columns(alias);
    List<Expr.Col> found =
        all.stream().filter(column -> nameOf(column).equalsIgnoreCase(name)).toList();
    if (found.isEmpty()) {
      throw new IllegalArgumentException(
          "There is no column "
              + name
              + Spelling.suggest(name, all.stream().map(this::nameOf).toList()));
    } else if (found.size() > 1) {
      throw new IllegalArgumentException(
          "The column "
              + name
              + " is ambiguous: write "
              + found.stream()
                  .map(column -> aliases.get(column.source()) + "." + name)
                  .collect(Collectors.joining(" or ")));
    }
    return found.get(0);
  }

  String nameOf(Expr.Col column) {
    return tables.get(column.source()).layout.schema.columns().get(column.column()).name();
  }
}
