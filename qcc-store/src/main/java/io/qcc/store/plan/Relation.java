package io.qcc.store.plan;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Schema;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Something that a query can have in its FROM. One that lies within a subquery may use that
 * subquery's {@linkplain Expr.Outer arguments}, but never the tables beside it.
 */
public sealed interface Relation {
  /** Returns the name by which the catalog or a WITH knows it, or else the empty string. */
  default String name() {
    return "";
  }

  List<Schema.Field> columns();

  Footprint footprint();

  /** Returns its columns as those of a source. */
  default List<Expr> columnsAs(int source) {
    List<Schema.Field> fields = columns();
    return IntStream.range(0, fields.size())
        .<Expr>mapToObj(i -> new Expr.ColumnRef(source, i, fields.get(i).type()))
        .toList();
  }

  /** A stored table, which is found in a snapshot by its schema's name. */
  record Table(Schema schema) implements Relation {
    @Override
    public String name() {
      return schema.name();
    }

    @Override
    public List<Schema.Field> columns() {
      return schema.columns();
    }

    @Override
    public Footprint footprint() {
      return Footprint.ofTable(name());
    }
  }

  /** A materialized view that is asked for by its name. */
  record View(Schema schema, QueryPlan query) implements Relation {
    @Override
    public String name() {
      return schema.name();
    }

    @Override
    public List<Schema.Field> columns() {
      return schema.columns();
    }

    @Override
    public Footprint footprint() {
      return query.footprint().throughView(name());
    }
  }

  /**
   * The different rows of a correlated subquery's arguments, each after a number that stands for
   * it. Only the planner makes one, in the place of the subquery's {@link Expr.Outer}s.
   *
   * @param correlation tells the planner which subquery it is of
   */
  record Domain(int correlation, List<Schema.Field> columns) implements Relation {
    @Override
    public Footprint footprint() {
      return Footprint.of(List.of(), Stream.empty()).nested();
    }
  }

  /** Rows that have been computed already. Only the planner makes one, and is given the rows. */
  record Given(List<Schema.Field> columns) implements Relation {
    @Override
    public Footprint footprint() {
      return Footprint.of(List.of(), Stream.empty()).nested();
    }
  }

  /** A query in FROM. */
  record Derived(QueryPlan query) implements Relation {
    @Override
    public List<Schema.Field> columns() {
      return query.columns();
    }

    @Override
    public Footprint footprint() {
      return query.footprint().nested();
    }
  }

  /** VALUES. The rows name no column, and each value has its column's type. */
  record Literal(List<Schema.Field> columns, List<List<Expr>> rows) implements Relation {
    @Override
    public Footprint footprint() {
      return Footprint.of(List.of(), rows.stream().flatMap(List::stream)).nested();
    }
  }

  /**
   * A chain of one set operator, from the left. The inputs' columns have equal types, and the first
   * input names them.
   */
  record SetOperation(Kind kind, boolean all, List<QueryPlan> inputs) implements Relation {
    /** The set operators. */
    public enum Kind {
      UNION,
      INTERSECT,
      EXCEPT
    }

    @Override
    public List<Schema.Field> columns() {
      return inputs.get(0).columns();
    }

    @Override
    public Footprint footprint() {
      return Footprint.of(inputs.stream().map(Derived::new).toList(), Stream.empty());
    }
  }

  /** It has the columns of both sides. In its conditions they are the sources 0 and 1. */
  record FullJoin(Relation left, Relation right, List<Expr> on, List<Schema.Field> columns)
      implements Relation {

    public FullJoin(Relation left, Relation right, List<Expr> on) {
      this(
          left,
          right,
          on,
          Stream.concat(left.columns().stream(), right.columns().stream()).toList());
    }

    @Override
    public Footprint footprint() {
      return Footprint.of(List.of(left, right), on.stream()).nested();
    }
  }

  /**
   * A query of a WITH or of a plain view, which uses no subquery's arguments. All its mentions in a
   * statement are this one object, so that it can be computed once. It is equal only to itself,
   * since a chain of such queries that each name the last twice would take exponential time to
   * compare.
   */
  final class Named implements Relation {
    public final QueryPlan query;
    private final String name;
    private final Footprint footprint;

    public Named(String name, QueryPlan query, boolean isView) {
      assert !query.footprint().correlated();
      this.name = name;
      this.query = query;
      this.footprint = isView ? query.footprint().throughView(name) : query.footprint().nested();
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public List<Schema.Field> columns() {
      return query.columns();
    }

    @Override
    public Footprint footprint() {
      return footprint;
    }
  }
}
