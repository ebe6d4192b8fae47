package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.TableExpression;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Binds VALUES and the set operations, in which each column gets the one type that holds all. */
final class RowSets {
  private RowSets() {}

  /** The columns are named as in DuckDB, from {@code col0} on. */
  static Relation values(TableExpression.Values values, Environment environment) {
    ExpressionBinder binder = new ExpressionBinder(environment, new Scope());
    List<List<Expr>> rows = new ArrayList<>();
    for (List<Expression> row : values.rows()) {
      rows.add(new ArrayList<>(row.stream().map(binder::bindScalar).toList()));
    }
    List<Type> types = commonTypes(rows, rows.get(0).size());
    List<Schema.Field> columns = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      columns.add(new Schema.Field("col" + i, types.get(i)));
      for (List<Expr> row : rows) {
        row.set(i, Typing.coerce(row.get(i), types.get(i)));
      }
    }
    return new Relation.Literal(columns, rows);
  }

  static Relation operation(TableExpression.SetOperation operation, Environment environment) {
    List<QueryPlan> inputs = new ArrayList<>();
    for (Select input : operation.inputs()) {
      inputs.add(SelectBinder.bindNested(input, environment));
    }
    int width = inputs.get(0).columns().size();
    for (QueryPlan input : inputs) {
      if (input.columns().size() != width) {
        throw Refusal.SYNTAX_ERROR.of(
            "The queries of "
                + operation.kind()
                + " have "
                + width
                + " and "
                + input.columns().size()
                + " columns");
      }
    }
    List<Type> types = commonTypes(inputs.stream().map(QueryPlan::outputs).toList(), width);
    inputs.replaceAll(input -> QueryColumns.coerced(input, types));
    return new Relation.SetOperation(
        Relation.SetOperation.Kind.valueOf(operation.kind().name()), operation.all(), inputs);
  }

  private static List<Type> commonTypes(List<List<Expr>> rows, int width) {
    return IntStream.range(0, width)
        .mapToObj(i -> Typing.unified(rows.stream().map(row -> row.get(i)).toList()).get(0).type())
        .toList();
  }
}
