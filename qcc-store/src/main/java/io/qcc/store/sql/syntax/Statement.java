package io.qcc.store.sql.syntax;

import io.qcc.store.schema.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement as it was written. */
public sealed interface Statement
    permits Select,
        Statement.Explain,
        Statement.ShowTables,
        Statement.Describe,
        Statement.InsertValues,
        Statement.InsertSelect,
        Statement.Update,
        Statement.Delete,
        Statement.CreateTable,
        Statement.CreateIndex,
        Statement.CreateView,
        Statement.Drop {

  record Explain(Select query) implements Statement {}

  record ShowTables() implements Statement {}

  /** {@code DESCRIBE}, or {@code SHOW COLUMNS}. */
  record Describe(String table) implements Statement {}

  /** With no columns named, it fills all of the table's. */
  record InsertValues(
      TableName table, List<Expression.ColumnName> columns, List<List<Expression>> rows)
      implements Statement {}

  /** With no columns named, it fills all of the table's. */
  record InsertSelect(TableName table, List<Expression.ColumnName> columns, Select query)
      implements Statement {}

  record Update(TableName table, List<Assignment> assignments, @Nullable Expression where)
      implements Statement {
    /** {@code SET (a, b) = (1, 2)} is two of these. */
    public record Assignment(Expression.ColumnName column, Expression value) {}
  }

  record Delete(TableName table, @Nullable Expression where) implements Statement {}

  /**
   * A constraint that was written on a column is here in the form that it has on the table.
   *
   * @param primaryKey none if the table has no key
   * @param foreignKeys first those that were written on columns, and then the others
   */
  record CreateTable(
      String name,
      boolean ifNotExists,
      List<Schema.Field> columns,
      List<String> primaryKey,
      List<ForeignKey> foreignKeys)
      implements Statement {
    /** The parent's columns are none unless they were written. */
    public record ForeignKey(
        List<String> columns, String parent, List<String> parentColumns, boolean enforced) {}
  }

  /** The method is the word after USING, in lower case. */
  record CreateIndex(
      String name, boolean ifNotExists, String table, @Nullable String method, List<String> columns)
      implements Statement {}

  /** {@code CREATE MATERIALIZED VIEW}. */
  record CreateView(String name, boolean ifNotExists, Select query) implements Statement {}

  record Drop(ObjectKind kind, String name, boolean ifExists) implements Statement {}

  /** What a name of the catalog can stand for. */
  enum ObjectKind {
    TABLE,
    INDEX,
    VIEW
  }
}
