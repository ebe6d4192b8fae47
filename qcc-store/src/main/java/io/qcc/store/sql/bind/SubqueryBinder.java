package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One query in an expression, bound, from which the expressions that ask about its rows are made.
 */
final class SubqueryBinder {
  private static final Expr UNKNOWN = new Expr.Constant(null, Type.BOOLEAN);

  private final Correlation outside;
  private final Correlation correlation;
  private final QueryPlan query;

  /** Binds a query that stands in a block with this environment and scope. */
  SubqueryBinder(Select select, Environment environment, Scope scope) {
    Environment inside = environment.inside(scope);
    this.outside = environment.correlation();
    this.correlation = inside.correlation();
    this.query = SelectBinder.bindNested(select, inside);
  }

  /** Returns the values of its only row. A bare NULL with no FROM can still take any type. */
  List<Expr> row() {
    List<Expr> row = new ArrayList<>(rowOf(query));
    boolean isAtMostOneRow = query.sources().isEmpty() && query.aggregation() == null;
    if (isAtMostOneRow && correlation.arguments().isEmpty()) {
      for (int i = 0; i < row.size(); i++) {
        if (query.outputs().get(i).equals(Expr.Constant.NULL)) {
          row.set(i, Expr.Constant.NULL);
        }
      }
    }
    return row;
  }

  Expr exists() {
    return test(Expr.Subquery.Kind.EXISTS, query, List.of());
  }

  /**
   * Compares a row with ALL the query's rows, or with ANY. It holds for all if it fails for none.
   */
  Expr quantified(List<Expr> operands, Expression.Binary.Operator operator, boolean all) {
    if (operands.size() != query.columns().size()) {
      throw wrongWidth(query.columns().size(), operands.size(), "");
    }
    return all
        ? Typing.condition(Operator.NOT, any(operands, opposite(operator)))
        : any(operands, operator);
  }

  static InvalidRequestException wrongWidth(int found, int needed, String place) {
    return Refusal.SYNTAX_ERROR.of(
        "The subquery must have "
            + needed
            + (needed == 1 ? " column" : " columns")
            + ", but has "
            + found
            + place);
  }

  private Expr any(List<Expr> given, Expression.Binary.Operator operator) {
    List<Expr> operands = new ArrayList<>();
    List<Type> types = new ArrayList<>();
    for (int i = 0; i < given.size(); i++) {
      List<Expr> pair = Typing.comparable(List.of(given.get(i), query.outputs().get(i)));
      operands.add(pair.get(0));
      types.add(pair.get(1).type());
    }
    QueryPlan rows = QueryColumns.coerced(query, types);
    if (operator == Expression.Binary.Operator.EQUAL) {
      return test(Expr.Subquery.Kind.IN, rows, operands);
    }
    QueryPlan scan = QueryPlan.allOf(new Relation.Derived(rows));
    return operands.size() == 1
        ? anyValue(operands.get(0), operator, scan)
        : anyRow(operands, operator, scan);
  }

  /**
   * An inequality holds for some value if it holds for the least or the greatest. If it does not, a
   * NULL among the values leaves the answer unknown. So one pass over them is enough.
   */
  private Expr anyValue(Expr operand, Expression.Binary.Operator operator, QueryPlan scan) {
    List<Expr> summary = rowOf(summaryOf(scan));
    Expr forLeast = BinaryOperators.of(operator, operand, summary.get(0));
    Expr forGreatest = BinaryOperators.of(operator, operand, summary.get(1));
    Expr holds =
        switch (operator) {
          case LESS, LESS_OR_EQUAL -> forGreatest;
          case GREATER, GREATER_OR_EQUAL -> forLeast;
          case NOT_EQUAL -> Typing.condition(Operator.OR, forLeast, forGreatest);
          case EQUAL,
              ADD,
              SUBTRACT,
              MULTIPLY,
              DIVIDE,
              REMAINDER,
              CONCATENATE,
              INTEGER_DIVIDE,
              MATCHES,
              IS_DISTINCT_FROM,
              IS_NOT_DISTINCT_FROM ->
              throw new AssertionError(operator);
        };
    Expr hasRows = Typing.compare(Operator.LESS, Typing.constant(0), summary.get(2));
    Expr hasNull = Typing.compare(Operator.LESS, summary.get(3), summary.get(2));
    return Typing.condition(
        Operator.AND,
        hasRows,
        Typing.condition(Operator.OR, holds, Typing.condition(Operator.AND, hasNull, UNKNOWN)));
  }

  /** Returns {@code SELECT min(c), max(c), count(*), count(c)} over a scan of one column. */
  private static QueryPlan summaryOf(QueryPlan scan) {
    Expr value = scan.outputs().get(0);
    List<Expr.Aggregate> aggregates =
        List.of(
            new Expr.Aggregate(Expr.Aggregate.Function.MIN, value, false, value.type()),
            new Expr.Aggregate(Expr.Aggregate.Function.MAX, value, false, value.type()),
            new Expr.Aggregate(
                Expr.Aggregate.Function.COUNT, Expr.Constant.TRUE, false, Type.INTEGER),
            new Expr.Aggregate(Expr.Aggregate.Function.COUNT, value, false, Type.INTEGER));
    return new QueryPlan(
        scan.sources(),
        List.of(),
        new QueryPlan.Aggregation(List.of(), List.of(new BitSet()), aggregates, Expr.Constant.TRUE),
        aggregates.stream().map(aggregate -> aggregate.over(aggregates)).toList(),
        aggregates.stream().map(aggregate -> new Schema.Field("", aggregate.type())).toList(),
        false,
        List.of(),
        QueryPlan.NO_OFFSET,
        QueryPlan.NO_LIMIT);
  }

  /** It is true if some row compares so, and else unknown if some row's comparison is. */
  private Expr anyRow(List<Expr> operands, Expression.Binary.Operator operator, QueryPlan scan) {
    List<Expr> inside =
        operands.stream().map(operand -> correlation.carry(operand, outside)).toList();
    Expr holds = RowComparisons.of(operator, inside, scan.outputs());
    Expr isUnknown = existsWhere(Typing.condition(Operator.IS_NULL, holds), scan);
    return Typing.condition(
        Operator.OR, existsWhere(holds, scan), Typing.condition(Operator.AND, isUnknown, UNKNOWN));
  }

  private Expr existsWhere(Expr condition, QueryPlan scan) {
    QueryPlan rows =
        QueryPlan.selecting(List.of(Expr.Constant.TRUE), scan.sources(), condition.conjuncts());
    return test(Expr.Subquery.Kind.EXISTS, rows, List.of());
  }

  private Expr test(Expr.Subquery.Kind kind, QueryPlan rows, List<Expr> operands) {
    return new Expr.Subquery(
        kind, rows, correlation.arguments(), List.copyOf(operands), 0, Type.BOOLEAN);
  }

  private List<Expr> rowOf(QueryPlan plan) {
    List<Expr> arguments = correlation.arguments();
    return IntStream.range(0, plan.columns().size())
        .<Expr>mapToObj(
            i ->
                new Expr.Subquery(
                    Expr.Subquery.Kind.SCALAR,
                    plan,
                    arguments,
                    List.of(),
                    i,
                    plan.columns().get(i).type()))
        .toList();
  }

  private static Expression.Binary.Operator opposite(Expression.Binary.Operator comparison) {
    return switch (comparison) {
      case EQUAL -> Expression.Binary.Operator.NOT_EQUAL;
      case NOT_EQUAL -> Expression.Binary.Operator.EQUAL;
      case LESS -> Expression.Binary.Operator.GREATER_OR_EQUAL;
      case LESS_OR_EQUAL -> Expression.Binary.Operator.GREATER;
      case GREATER -> Expression.Binary.Operator.LESS_OR_EQUAL;
      case GREATER_OR_EQUAL -> Expression.Binary.Operator.LESS;
      case ADD,
          SUBTRACT,
          MULTIPLY,
          DIVIDE,
          REMAINDER,
          CONCATENATE,
          INTEGER_DIVIDE,
          MATCHES,
          IS_DISTINCT_FROM,
          IS_NOT_DISTINCT_FROM ->
          throw new AssertionError(comparison);
    };
  }
}
