package io.qcc.store.sql;

import net.sf.jsqlparser.expression.Alias;
import net.sf.jsqlparser.schema.Column;
import net.sf.jsqlparser.schema.Table;
import org.jspecify.annotations.Nullable;

/** Reads the names of tables, columns and aliases, and refuses whatever else is written on them. */
final class Names {
  private Names() {}

  static String of(Table table) {
    Support.only(
        table,
        "Name",
        "UnquotedName",
        "FullyQualifiedName",
        "NameParts",
        "NamePartDelimiters",
        "Database",
        "DBLinkName",
        "Alias",
        "Resolved");
    if (table.getFullyQualifiedName().contains("@")) {
      throw Support.refusal("A database link", table);
    }
    return Parser.unquoted(table.getName());
  }

  static String of(Column column) {
    Support.only(
        column,
        "ColumnName",
        "UnquotedColumnName",
        "FullyQualifiedName",
        "UnquotedName",
        "Table",
        "TableName",
        "UnquotedTableName",
        "ArrayConstructor");
    if (column.getArrayConstructor() != null) {
      throw Support.refusal("A subscript", column);
    }
    return Parser.unquoted(column.getColumnName());
  }

  static String of(Alias alias) {
    return Parser.unquoted(Support.only(alias, "Name", "UnquotedName", "UseAs").getName());
  }

  /** Returns the table that is written before a column's name, if any. */
  static @Nullable String qualifierOf(Column column) {
    return column.getTable() == null
        ? null
        : Parser.unquoted(column.getTable().getFullyQualifiedName());
  }

  /** Returns the name by which the rest of a statement calls a table. */
  static String aliasOf(Table table) {
    return table.getAlias() == null ? of(table) : of(table.getAlias());
  }
}
