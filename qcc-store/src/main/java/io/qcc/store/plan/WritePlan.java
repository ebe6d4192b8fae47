package io.qcc.store.plan;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A statement that changes rows or the catalog, and so runs in a transaction. */
public sealed interface WritePlan extends StatementPlan {
  /** Returns the table, index or view that it changes. */
  String target();

  <R> R accept(Visitor<R> visitor);

  @Override
  default List<Schema.Field> columns() {
    return List.of();
  }

  @Override
  default Set<String> writes() {
    return Set.of(target());
  }

  /** Has a method for each kind of plan, so that none can be forgotten. */
  interface Visitor<R> {
    R visit(InsertValues plan);

    R visit(InsertSelect plan);

    R visit(Update plan);

    R visit(Delete plan);

    R visit(CreateTable plan);

    R visit(CreateTableAs plan);

    R visit(AlterTable plan);

    R visit(CreateDefinition plan);

    R visit(ChangeViews plan);

    R visit(DropTable plan);

    R visit(DropDefinition plan);
  }

  /** An INSERT, an UPDATE or a DELETE. */
  sealed interface RowChange extends WritePlan {
    /** The columns of a result that is only the number of changed rows. */
    List<Schema.Field> COUNT = List.of(new Schema.Field("count", Type.INTEGER));

    /** Returns null if its result is the count. */
    @Nullable Returning returning();

    /** Returns null unless it is an INSERT with ON CONFLICT. */
    default @Nullable ConflictAction onConflict() {
      return null;
    }

    /**
     * Returns a block of all in RETURNING and ON CONFLICT that has a subquery, or null for none.
     */
    default @Nullable QueryPlan clauseSubqueries() {
      Returning returning = returning();
      ConflictAction action = onConflict();
      List<Expr> asking =
          Stream.concat(
                  returning == null ? Stream.empty() : returning.outputs().stream(),
                  action == null
                      ? Stream.empty()
                      : Stream.concat(action.updatedRow().stream(), action.conditions().stream()))
              .filter(Expr::hasSubquery)
              .toList();
      return asking.isEmpty() ? null : QueryPlan.selecting(asking, List.of(), List.of());
    }

    @Override
    default Set<String> reads() {
      Set<String> tables = new HashSet<>(WritePlan.super.reads());
      QueryPlan clauses = clauseSubqueries();
      tables.addAll(clauses == null ? Set.of() : clauses.reads());
      return tables;
    }

    @Override
    default List<Schema.Field> columns() {
      Returning returning = returning();
      return returning == null ? COUNT : returning.columns();
    }
  }

  /** Stands in a row of VALUES for a key that is to be generated. */
  enum Generated {
    KEY
  }

  /**
   * Each row has a value for each of the target's columns that are listed, by their numbers. The
   * others get their defaults. A key's column with a default is always listed, and an identity only
   * if some row gives it a value.
   */
  record InsertValues(
      String target,
      List<Integer> into,
      List<List<Expr>> rows,
      @Nullable ConflictAction onConflict,
      @Nullable Returning returning)
      implements RowChange {

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record InsertSelect(
      String target,
      List<Integer> into,
      QueryPlan query,
      @Nullable ConflictAction onConflict,
      @Nullable Returning returning)
      implements RowChange {

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /**
   * An UPDATE.
   *
   * @param query gives each row's id, and then its new value for each of the columns. With
   *     RETURNING, the row as it was comes after those, unless it moves
   * @param movesRows whether a key may change. The row is then deleted and inserted, so all its
   *     columns are listed, but for a key that is generated anew
   */
  record Update(
      String target,
      List<Integer> into,
      QueryPlan query,
      boolean movesRows,
      @Nullable Returning returning)
      implements RowChange {

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** The query gives the id of each row to delete, and with RETURNING or LIMIT then the row. */
  record Delete(String target, QueryPlan query, @Nullable Returning returning)
      implements RowChange {

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  record CreateTable(Schema schema, boolean ifNotExists) implements WritePlan {
    @Override
    public String target() {
      return schema.name();
    }

    @Override
    public Set<String> reads() {
      return schema.references().stream()
          .map(Schema.Reference::dimension)
          .collect(Collectors.toSet());
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** Makes a table with the columns of a query, and gives the number of rows that it inserts. */
  record CreateTableAs(CreateTable create, InsertSelect insert, boolean withData)
      implements WritePlan {
    @Override
    public String target() {
      return create.target();
    }

    @Override
    public QueryPlan query() {
      return insert.query();
    }

    @Override
    public List<Schema.Field> columns() {
      return insert.columns();
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /**
   * A migration.
   *
   * @param reads all the names that it must hold
   * @param tables the target, unless nothing changes, and then those whose references follow it
   * @param definitions the new SQL of each index and view that changes, or none if it is dropped
   */
  record AlterTable(
      String target,
      Set<String> reads,
      List<Reshape> tables,
      Map<String, Optional<String>> definitions)
      implements WritePlan {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /**
   * Makes an index or a materialized view.
   *
   * @param sql the statement, which is all that the store keeps of it
   * @param view the query of a view, and null for an index
   * @param index null for a view
   */
  record CreateDefinition(
      String target,
      boolean ifNotExists,
      String sql,
      Set<String> reads,
      @Nullable QueryPlan view,
      @Nullable IndexDefinition index)
      implements WritePlan {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /**
   * Makes or replaces a plain view, or drops views of either kind.
   *
   * @param reads all the names that it must hold
   * @param definitions the new SQL of each view that changes, or none if it is dropped
   */
  record ChangeViews(String target, Set<String> reads, Map<String, Optional<String>> definitions)
      implements WritePlan {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /** With CASCADE, other plans first drop the references to it, and the plain views over it. */
  record DropTable(String target, boolean ifExists, List<WritePlan> cascade) implements WritePlan {
    @Override
    public Set<String> reads() {
      return cascade.stream().flatMap(plan -> plan.reads().stream()).collect(Collectors.toSet());
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }

  /**
   * Drops an index.
   *
   * @param sql that of the index, or null if a DROP of an index or a view may and does find none
   * @param reads the table of an index, which may lose an order; or nothing
   */
  record DropDefinition(String target, @Nullable String sql, Set<String> reads)
      implements WritePlan {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visit(this);
    }
  }
}
