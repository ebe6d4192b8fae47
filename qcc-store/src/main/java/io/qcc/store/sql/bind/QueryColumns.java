package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;

/** Gives the columns of a bound query other names or types. */
final class QueryColumns {
  private QueryColumns() {}

  /** Renames the first columns of a query, which a message calls by the given name. */
  static QueryPlan renamed(QueryPlan query, List<String> names, String what) {
    requireEnough(query.columns().size(), names, what);
    List<Schema.Field> columns = new ArrayList<>(query.columns());
    for (int i = 0; i < names.size(); i++) {
      columns.set(i, new Schema.Field(names.get(i), columns.get(i).type()));
    }
    return names.isEmpty() ? query : with(query, query.outputs(), columns);
  }

  static void requireEnough(int columns, List<String> names, String what) {
    if (names.size() > columns) {
      throw Refusal.INVALID_COLUMN_REFERENCE.of(
          "There are " + names.size() + " names for the " + columns + " columns of " + what);
    }
  }

  /** Converts each column as {@link Typing#coerce} does. */
  static QueryPlan coerced(QueryPlan query, List<Type> types) {
    List<Expr> outputs = new ArrayList<>(query.outputs());
    List<Schema.Field> columns = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      outputs.set(i, Typing.coerce(outputs.get(i), types.get(i)));
      columns.add(new Schema.Field(query.columns().get(i).name(), types.get(i)));
    }
    if (columns.equals(query.columns())) {
      return query;
    } else if (!query.distinct() && query.order().isEmpty()) {
      return with(query, outputs, columns);
    }
    // A conversion can make two values equal, so it must come after DISTINCT and ORDER BY.
    QueryPlan outer = QueryPlan.allOf(new Relation.Derived(query));
    List<Expr> converted = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      Expr output = outputs.get(i);
      boolean isFixed = output instanceof Expr.Constant || output instanceof Expr.Parameter;
      converted.add(isFixed ? output : Typing.cast(outer.outputs().get(i), types.get(i)));
    }
    return with(outer, converted, columns);
  }

  /** Whether a column is a bare NULL in every row, and so can still take any type. */
  static boolean isUntypedNull(Relation relation, int column) {
    if (relation instanceof Relation.Derived derived) {
      return isUntypedNull(derived.query(), column);
    } else if (relation instanceof Relation.Named named) {
      return isUntypedNull(named.query, column);
    } else if (relation instanceof Relation.SetOperation operation) {
      return operation.inputs().stream().allMatch(input -> isUntypedNull(input, column));
    }
    return relation instanceof Relation.Literal literal
        && literal.rows().stream().allMatch(row -> row.get(column).equals(Expr.Constant.NULL));
  }

  private static boolean isUntypedNull(QueryPlan query, int column) {
    Expr output = query.outputs().get(column);
    QueryPlan.Aggregation groups = query.aggregation();
    if (groups != null && output instanceof Expr.Slot slot && slot.index() < groups.keys().size()) {
      output = groups.keys().get(slot.index());
    }
    return output.equals(Expr.Constant.NULL);
  }

  static QueryPlan with(QueryPlan query, List<Expr> outputs, List<Schema.Field> columns) {
    return new QueryPlan(
        query.sources(),
        query.filters(),
        query.aggregation(),
        outputs,
        List.copyOf(columns),
        query.distinct(),
        query.order(),
        query.offset(),
        query.limit());
  }
}
