package io.qcc.store;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.session.ColumnOrigins;
import io.qcc.store.session.Describer;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a statement takes and gives, found without running it. Thread-safe.
 *
 * <p>{@link #columns}, {@link #origins} and {@link #parameterTypes} look at the schema of the
 * moment, and throw what running the statement would throw for a wrong name or type. The rest
 * follows from the text alone.
 */
public final class StatementInfo {
  private final Describer describer;

  /** The column of a table, or of a materialized view, that a column of a result shows. */
  public static final class Origin {
    private final ColumnOrigins.Traced traced;

    private Origin(ColumnOrigins.Traced traced) {
      this.traced = traced;
    }

    /** {@return the schema of the table or the view} */
    public Schema table() {
      return traced.table();
    }

    /** {@return the column's name there} */
    public String column() {
      return traced.table().columns().get(traced.column()).name();
    }

    /** {@return whether an outer join or a grouping set may show NULL in place of its value} */
    public boolean mayBeAbsent() {
      return traced.padded();
    }
  }

  StatementInfo(Describer describer) {
    this.describer = describer;
  }

  /** {@return whether it changes nothing: SELECT, EXPLAIN, SHOW TABLES or DESCRIBE} */
  public boolean isQuery() {
    return describer.isQuery;
  }

  /** {@return whether it is an INSERT, an UPDATE or a DELETE} */
  public boolean changesRows() {
    return describer.changesRows;
  }

  /** {@return whether it is a query, or a change with RETURNING} */
  public boolean givesRows() {
    return describer.isQuery || describer.hasReturning;
  }

  /** {@return the number of values that it takes} */
  public int parameterCount() {
    return describer.parameterCount;
  }

  /**
   * {@return the columns that its result would have}
   *
   * @param parameters a value for each {@code ?}, since a column's type may follow from it
   */
  public List<Schema.Field> columns(@Nullable Object... parameters) {
    return describer.columns(Query.of(describer.sql, parameters).call());
  }

  /**
   * {@return the origin of each of its {@link #columns}} One that is computed has none.
   *
   * @param parameters a value for each {@code ?}, of which only the class counts
   */
  public List<Optional<Origin>> origins(@Nullable Object... parameters) {
    return describer.origins(Query.of(describer.sql, parameters).call()).stream()
        .map(traced -> traced.map(Origin::new))
        .toList();
  }

  /**
   * {@return the type that each parameter would take, where that can be told} A string takes the
   * type that its place needs, such as that of the column that it is compared with.
   *
   * @param parameters a value for each {@code ?}, of which only the class counts
   */
  public List<Optional<Type>> parameterTypes(@Nullable Object... parameters) {
    return describer.parameterTypes(Query.of(describer.sql, parameters).call());
  }
}
