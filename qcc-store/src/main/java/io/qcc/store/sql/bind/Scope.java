package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Schema;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The names that an expression can use: the tables in FROM, and the aliases of the select list. */
final class Scope {
  private final List<String> tableNames = new ArrayList<>();
  private final List<Schema> schemas = new ArrayList<>();

  /** The columns of a USING clause's second table, which an unqualified name does not mean. */
  private final Set<Expr.ColumnRef> hidden = new HashSet<>();

  private final Map<String, Expr> aliases = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  /** Adds a table under the name by which the statement calls it. */
  void addTable(String name, Schema schema) {
    if (tableNames.stream().anyMatch(name::equalsIgnoreCase)) {
      throw Refusal.DUPLICATE_ALIAS.of("The table " + name + " is named twice: give one an alias");
    }
    tableNames.add(name);
    schemas.add(schema);
  }

  /** Adds a table whose columns cannot be qualified, since no name is empty. */
  void addNamelessTable(Schema schema) {
    addTable("", schema);
  }

  /** Of two items with the same alias, the first counts. */
  void addAlias(String name, Expr expr) {
    aliases.putIfAbsent(name, expr);
  }

  void hide(Expr.ColumnRef column) {
    hidden.add(column);
  }

  int tableCount() {
    return schemas.size();
  }

  String tableNameOf(Expr.ColumnRef column) {
    return tableNames.get(column.source());
  }

  String nameOf(Expr.ColumnRef column) {
    return schemas.get(column.source()).columns().get(column.column()).name();
  }

  /** Returns what a name means in an expression. An alias counts only if no column has the name. */
  Expr resolve(@Nullable String table, String name) {
    Expr alias = table == null ? aliases.get(name) : null;
    return alias != null && schemas.stream().allMatch(schema -> schema.indexOf(name) < 0)
        ? alias
        : column(table, name);
  }

  /** Returns the one column of this name, in the given table or else in any. */
  Expr.ColumnRef column(@Nullable String table, String name) {
    List<Expr.ColumnRef> found = new ArrayList<>();
    for (int source = 0; source < schemas.size(); source++) {
      addIfVisible(table, source, schemas.get(source).indexOf(name), found);
    }
    if (found.isEmpty()) {
      List<String> known = columns(table).stream().map(this::nameOf).toList();
      String message = "There is no column " + name + Spelling.suggest(name, known);
      throw schemas.size() == 1
          ? Refusal.UNDEFINED_COLUMN.of(schemas.get(0).name(), message)
          : Refusal.UNDEFINED_COLUMN.of(message);
    } else if (found.size() > 1) {
      throw Refusal.AMBIGUOUS_COLUMN.of(
          "The column "
              + name
              + " is ambiguous: write "
              + found.stream()
                  .map(column -> tableNameOf(column) + "." + name)
                  .collect(Collectors.joining(" or ")));
    }
    return found.get(0);
  }

  /** Returns the columns that {@code table.*} stands for, or with null, {@code *}. */
  List<Expr.ColumnRef> columns(@Nullable String table) {
    if (table != null && tableNames.stream().noneMatch(table::equalsIgnoreCase)) {
      throw Refusal.UNDEFINED_TABLE.of(
          table,
          tableNames.equals(List.of(""))
              ? "A column is named without its table here: leave out " + table
              : "There is no table " + table + " in FROM" + Spelling.suggest(table, tableNames));
    }
    List<Expr.ColumnRef> columns = new ArrayList<>();
    for (int source = 0; source < schemas.size(); source++) {
      for (int number = 0; number < schemas.get(source).columns().size(); number++) {
        addIfVisible(table, source, number, columns);
      }
    }
    return columns;
  }

  private void addIfVisible(
      @Nullable String table, int source, int number, List<Expr.ColumnRef> columns) {
    if (number >= 0) {
      Expr.ColumnRef column =
          new Expr.ColumnRef(source, number, schemas.get(source).columns().get(number).type());
      if (table == null
          ? hidden.isEmpty() || !hidden.contains(column)
          : table.equalsIgnoreCase(tableNames.get(source))) {
        columns.add(column);
      }
    }
  }
}
