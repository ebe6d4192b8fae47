package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.plan.Returning;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Schema;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** Traces the columns of a result back to the columns of tables that they show unchanged. */
public final class ColumnOrigins {
  private ColumnOrigins() {}

  /**
   * A column of a table or a view, by its number.
   *
   * @param padded whether an outer join or a grouping set may put NULL in its place
   */
  public record Traced(Schema table, int column, boolean padded) {}

  static List<Optional<Traced>> in(StatementPlan plan, Catalog catalog) {
    if (plan instanceof QueryPlan query) {
      return query.outputs().stream()
          .limit(query.columns().size())
          .map(output -> ofOutput(output, query))
          .toList();
    }
    Returning returning = plan instanceof WritePlan.RowChange change ? change.returning() : null;
    if (returning == null) {
      return Collections.nCopies(plan.columns().size(), Optional.empty());
    }
    Schema table = catalog.table(((WritePlan) plan).target()).layout().schema;
    return returning.outputs().stream().map(output -> ofReturned(output, table)).toList();
  }

  private static Optional<Traced> ofReturned(Expr output, Schema table) {
    return output instanceof Expr.Slot slot
        ? Optional.of(new Traced(table, slot.index(), false))
        : Optional.empty();
  }

  private static Optional<Traced> ofOutput(Expr output, QueryPlan query) {
    QueryPlan.Aggregation groups = query.aggregation();
    if (groups == null) {
      return ofInput(output, query, false);
    } else if (output instanceof Expr.Slot slot && slot.index() < groups.keys().size()) {
      boolean leftOut = groups.sets().stream().anyMatch(set -> !set.get(slot.index()));
      return ofInput(groups.keys().get(slot.index()), query, leftOut);
    }
    return Optional.empty();
  }

  private static Optional<Traced> ofInput(Expr input, QueryPlan query, boolean leftOut) {
    if (!(input instanceof Expr.ColumnRef column)) {
      return Optional.empty();
    }
    QueryPlan.Source source = query.sources().get(column.source());
    return ofColumn(source.relation(), column.column(), leftOut || source.leftJoinOn() != null);
  }

  private static Optional<Traced> ofColumn(Relation relation, int column, boolean padded) {
    if (relation instanceof Relation.Table table) {
      return Optional.of(new Traced(table.schema(), column, padded));
    } else if (relation instanceof Relation.View view) {
      return Optional.of(new Traced(view.schema(), column, padded));
    } else if (relation instanceof Relation.Derived derived) {
      return through(derived.query(), column, padded);
    } else if (relation instanceof Relation.Named named) {
      return through(named.query, column, padded);
    } else if (relation instanceof Relation.FullJoin join) {
      int width = join.left().columns().size();
      return column < width
          ? ofColumn(join.left(), column, true)
          : ofColumn(join.right(), column - width, true);
    }
    return Optional.empty();
  }

  private static Optional<Traced> through(QueryPlan query, int column, boolean padded) {
    return ofOutput(query.outputs().get(column), query)
        .map(origin -> new Traced(origin.table(), origin.column(), padded || origin.padded()));
  }
}
