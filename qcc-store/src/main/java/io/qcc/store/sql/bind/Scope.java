package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The names that an expression can use: the tables in FROM, and the aliases of the select list. */
final class Scope {
  /** A table that has no name has the empty one, which no statement can write. */
  private final List<String> tableNames = new ArrayList<>();

  /** They are in the order in which {@code *} lists them. */
  private final List<Column> columns = new ArrayList<>();

  private final Map<String, Expr> aliases = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  /** The name of the only table, as the catalog has it, for a refusal to carry. */
  private String soleTable = "";

  /** Says which columns give way to an alias of the same name. */
  private Predicate<Expr> yieldsToAlias = column -> false;

  /**
   * A name, with what it stands for.
   *
   * @param table empty if it cannot be qualified, as one that USING makes of two
   * @param hidden whether it must be qualified, and is left out of a bare {@code *}
   */
  record Column(String table, String name, Expr value, boolean hidden) {
    private boolean isIn(@Nullable String qualifier) {
      return qualifier == null ? !hidden : qualifier.equalsIgnoreCase(table);
    }

    private Column hide() {
      return new Column(table, name, value, true);
    }
  }

  /** Adds a stored table as the next source, under the name by which the statement calls it. */
  void addTable(String name, Schema schema) {
    addTable(name, new Relation.Table(schema));
  }

  void addTable(String name, Relation relation) {
    int source = tableNames.size();
    addName(name, relation.name());
    List<Schema.Field> fields = relation.columns();
    for (int i = 0; i < fields.size(); i++) {
      Expr value =
          QueryColumns.isUntypedNull(relation, i)
              ? Expr.Constant.NULL
              : new Expr.ColumnRef(source, i, fields.get(i).type());
      columns.add(new Column(name, fields.get(i).name(), value, false));
    }
  }

  /** Adds a table whose columns cannot be qualified. */
  void addNamelessTable(Schema schema) {
    addTable("", schema);
  }

  /** Adds the tables of another scope, whose columns must not clash in their sources' numbers. */
  void addAll(Scope other) {
    other.tableNames.forEach(name -> addName(name, other.soleTable));
    columns.addAll(other.columns);
  }

  /** Of two items with the same alias, the first counts. */
  void addAlias(String name, Expr expr) {
    aliases.putIfAbsent(name, expr);
  }

  /** Makes one table of all that {@code *} stands for, and renames its first columns. */
  void rename(String table, List<String> names) {
    List<Column> visible = named(null);
    QueryColumns.requireEnough(visible.size(), names, table);
    tableNames.replaceAll(name -> "");
    tableNames.set(0, table);
    columns.clear();
    for (int i = 0; i < visible.size(); i++) {
      Column column = visible.get(i);
      columns.add(
          new Column(
              table, i < names.size() ? names.get(i) : column.name(), column.value(), false));
    }
  }

  /** Rewrites what the columns stand for, once their sources have been rearranged. */
  void rewrite(Expr.Rule rule) {
    columns.replaceAll(
        column ->
            new Column(
                column.table(), column.name(), column.value().rewrite(rule), column.hidden()));
  }

  /** Lets a bare name mean one value, in the place of the two columns that USING has joined. */
  void merge(Column left, Column right, Expr value) {
    // USING may name a column twice, and then finds its work done.
    int place = columns.indexOf(left);
    int other = columns.lastIndexOf(right);
    if (place < 0 || other <= place) {
      return;
    }
    columns.set(other, right.hide());
    if (!value.equals(left.value())) {
      columns.set(place, left.hide());
      columns.add(place, new Column("", left.name(), value, false));
    }
  }

  /** Lets no bare name mean a column of a table. */
  void hide(String table) {
    columns.replaceAll(column -> column.isIn(table) ? column.hide() : column);
  }

  /** Says which columns give way to aliases from now on, and returns the rule that held before. */
  Predicate<Expr> preferAliasesTo(Predicate<Expr> rule) {
    Predicate<Expr> before = yieldsToAlias;
    yieldsToAlias = rule;
    return before;
  }

  int tableCount() {
    return tableNames.size();
  }

  /** Returns the name of the first column that stands for a value, or has it as a part. */
  String nameOf(Expr.ColumnRef value) {
    return columns.stream()
        .filter(column -> column.value().contains(value::equals))
        .findFirst()
        .orElseThrow()
        .name();
  }

  /** Returns what a name means in its own block, or null. */
  @Nullable Expr find(@Nullable String table, String name) {
    return find(table, name, yieldsToAlias);
  }

  /** Returns what a name means in a subquery, which may aggregate any column, or null. */
  @Nullable Expr findFromSubquery(@Nullable String table, String name) {
    return find(table, name, column -> false);
  }

  /** An alias counts if no column has the name, or if those that have it give way. */
  private @Nullable Expr find(@Nullable String table, String name, Predicate<Expr> givesWay) {
    List<Column> found = matches(table, name);
    Expr alias = table == null ? aliases.get(name) : null;
    if (alias != null && found.stream().map(Column::value).allMatch(givesWay)) {
      return alias;
    }
    return found.isEmpty() ? null : only(found).value();
  }

  /** Returns the one column of this name, in the given table or else in any. */
  Column named(@Nullable String table, String name) {
    List<Column> found = matches(table, name);
    if (found.isEmpty()) {
      throw noColumn(table, name);
    }
    return only(found);
  }

  /** Returns the columns that {@code table.*} stands for, or with null, {@code *}. */
  List<Column> named(@Nullable String table) {
    if (table != null && tableNames.stream().noneMatch(table::equalsIgnoreCase)) {
      throw Refusal.UNDEFINED_TABLE.of(
          table,
          tableNames.equals(List.of(""))
              ? "A column is named without its table here: leave out " + table
              : "There is no table " + table + " in FROM" + Spelling.suggest(table, tableNames));
    }
    return columns.stream().filter(column -> column.isIn(table)).toList();
  }

  /** Does as {@link #named(String, String)}, in a scope of stored tables. */
  Expr.ColumnRef column(@Nullable String table, String name) {
    return (Expr.ColumnRef) named(table, name).value();
  }

  /** Does as {@link #named(String)}, in a scope of stored tables. */
  List<Expr.ColumnRef> columns(@Nullable String table) {
    return named(table).stream().map(column -> (Expr.ColumnRef) column.value()).toList();
  }

  List<Column> matches(@Nullable String table, String name) {
    List<Column> found = new ArrayList<>(1);
    for (Column column : columns) {
      if (column.name().equalsIgnoreCase(name) && column.isIn(table)) {
        found.add(column);
      }
    }
    return found;
  }

  InvalidRequestException noColumn(@Nullable String table, String name) {
    List<String> known = named(table).stream().map(Column::name).toList();
    String message = "There is no column " + name + Spelling.suggest(name, known);
    return soleTable.isEmpty()
        ? Refusal.UNDEFINED_COLUMN.of(message)
        : Refusal.UNDEFINED_COLUMN.of(soleTable, message);
  }

  private void addName(String name, String catalogName) {
    if (!name.isEmpty() && tableNames.stream().anyMatch(name::equalsIgnoreCase)) {
      throw Refusal.DUPLICATE_ALIAS.of("The table " + name + " is named twice: give one an alias");
    }
    soleTable = tableNames.isEmpty() ? catalogName : "";
    tableNames.add(name);
  }

  private static Column only(List<Column> found) {
    if (found.size() == 1) {
      return found.get(0);
    }
    String name = found.get(0).name();
    List<String> tables =
        found.stream().map(Column::table).filter(table -> !table.isEmpty()).distinct().toList();
    String advice =
        tables.size() < found.size()
            ? "give the columns different names"
            : tables.stream()
                .map(table -> table + "." + name)
                .collect(Collectors.joining(" or ", "write ", ""));
    throw Refusal.AMBIGUOUS_COLUMN.of("The column " + name + " is ambiguous: " + advice);
  }
}
