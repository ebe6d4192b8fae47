package io.qcc.store.sql.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement as it was written. */
public sealed interface Statement
    permits Select,
        Statement.Explain,
        Statement.ShowTables,
        Statement.Describe,
        Statement.Change,
        Statement.CreateTable,
        Statement.CreateTableAs,
        Statement.AlterTable,
        Statement.CreateIndex,
        Statement.CreateView,
        Statement.CreatePlainView,
        Statement.Drop {

  <R> R accept(Visitor<R> visitor);

  /** Has a method for each kind of node, so that none can be forgotten. */
  interface Visitor<R> {
    R visit(Select node);

    R visit(Explain node);

    R visit(ShowTables node);

    R visit(Describe node);

    R visit(InsertValues node);

    R visit(InsertSelect node);

    R visit(Update node);

    R visit(Delete node);

    R visit(CreateTable node);

    R visit(CreateTableAs node);

    R visit(AlterTable node);

    R visit(CreateIndex node);

    R visit(CreateView node);

    R visit(CreatePlainView node);

    R visit(Drop node);
  }

  /** It is of a {@link Select} or a {@link Change}. */
  record Explain(Statement statement, boolean analyze) implements Statement {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record ShowTables() implements Statement {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** {@code DESCRIBE}, or {@code SHOW COLUMNS}. */
  record Describe(String table) implements Statement {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** An INSERT, an UPDATE or a DELETE. */
  sealed interface Change extends Statement {
    List<CommonTable> with();

    TableName table();

    /** Returns the items after RETURNING, or none if it has no such clause. */
    List<Select.Item> returning();
  }

  /** With no columns named, it fills all of the table's. DEFAULT VALUES has no rows here. */
  record InsertValues(
      List<CommonTable> with,
      TableName table,
      List<Expression.ColumnName> columns,
      List<List<Expression>> rows,
      @Nullable OnConflict onConflict,
      List<Select.Item> returning)
      implements Change {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** With no columns named, it fills all of the table's. */
  record InsertSelect(
      List<CommonTable> with,
      TableName table,
      List<Expression.ColumnName> columns,
      Select query,
      @Nullable OnConflict onConflict,
      List<Select.Item> returning)
      implements Change {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record Update(
      List<CommonTable> with,
      TableName table,
      List<Assignment> assignments,
      @Nullable Expression where,
      List<Select.Item> returning)
      implements Change {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }

    /** {@code SET (a, b) = (1, 2)} is two of these. */
    public record Assignment(Expression.ColumnName column, Expression value) {}
  }

  record Delete(
      List<CommonTable> with,
      TableName table,
      @Nullable Expression where,
      List<Select.SortKey> orderBy,
      @Nullable Expression limit,
      List<Select.Item> returning)
      implements Change {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** The constraints are those that were not written on a column. */
  record CreateTable(
      String name,
      boolean ifNotExists,
      List<ColumnDefinition> columns,
      List<ConstraintDefinition> constraints)
      implements Statement {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** The names, if any, take the place of those of the query's first columns. */
  record CreateTableAs(
      String name, boolean ifNotExists, List<String> columns, Select query, boolean withData)
      implements Statement {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record AlterTable(String table, boolean ifExists, List<Alteration> actions) implements Statement {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** The method is the word after USING, in lower case. */
  record CreateIndex(
      String name, boolean ifNotExists, String table, @Nullable String method, List<String> columns)
      implements Statement {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** {@code CREATE MATERIALIZED VIEW}. */
  record CreateView(String name, boolean ifNotExists, Select query) implements Statement {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /**
   * {@code CREATE VIEW}.
   *
   * @param columns the names, if any, that take the place of those of the query's first columns
   * @param queryOffset where the query starts in the text
   */
  record CreatePlainView(
      String name,
      boolean orReplace,
      boolean ifNotExists,
      List<String> columns,
      Select query,
      int queryOffset)
      implements Statement {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record Drop(ObjectKind kind, String name, boolean ifExists, Behavior behavior)
      implements Statement {
    /** What becomes of the references to a table, and of the views over a table or a view. */
    public enum Behavior {
      /** A reference or a plain view forbids the drop, and the materialized views go. */
      DEFAULT,
      /** Any of them forbids it. */
      RESTRICT,
      /** All go. */
      CASCADE
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** What a name of the catalog can stand for. */
  enum ObjectKind {
    TABLE,
    INDEX,
    VIEW,
    MATERIALIZED_VIEW
  }
}
