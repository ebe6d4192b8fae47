package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sqlstate.Refusal;
import java.util.List;
import java.util.stream.IntStream;

/** Writes the comparisons of rows with those of their values. */
final class RowComparisons {
  private RowComparisons() {}

  /** Compares two rows of one value or more. The first values that differ decide an order. */
  static Expr of(Expression.Binary.Operator operator, List<Expr> left, List<Expr> right) {
    requireSameWidth(left.size(), right.size());
    return switch (operator) {
      case EQUAL, IS_NOT_DISTINCT_FROM -> pairwise(Operator.AND, operator, left, right);
      case NOT_EQUAL, IS_DISTINCT_FROM -> pairwise(Operator.OR, operator, left, right);
      case LESS, LESS_OR_EQUAL -> ordered(Expression.Binary.Operator.LESS, operator, left, right);
      case GREATER, GREATER_OR_EQUAL ->
          ordered(Expression.Binary.Operator.GREATER, operator, left, right);
      case ADD, SUBTRACT, MULTIPLY, DIVIDE, INTEGER_DIVIDE, REMAINDER, CONCATENATE, MATCHES ->
          throw misplacedRow("");
    };
  }

  static Expr in(List<Expr> row, List<List<Expr>> items) {
    List<Expr> tests =
        items.stream().map(item -> of(Expression.Binary.Operator.EQUAL, row, item)).toList();
    return tests.isEmpty() ? Typing.constant(false) : connected(Operator.OR, tests);
  }

  static void requireSameWidth(int left, int right) {
    if (left != right) {
      throw Refusal.SYNTAX_ERROR.of(
          "A row of " + left + " cannot be compared with a row of " + right + " values");
    }
  }

  static InvalidRequestException misplacedRow(String place) {
    return Refusal.NOT_SUPPORTED.of(
        "A row of values is not supported other than in a comparison or with IN" + place);
  }

  private static Expr pairwise(
      Operator connective, Expression.Binary.Operator operator, List<Expr> left, List<Expr> right) {
    return connected(
        connective,
        IntStream.range(0, left.size())
            .mapToObj(i -> BinaryOperators.of(operator, left.get(i), right.get(i)))
            .toList());
  }

  private static Expr ordered(
      Expression.Binary.Operator strict,
      Expression.Binary.Operator operator,
      List<Expr> left,
      List<Expr> right) {
    int last = left.size() - 1;
    Expr rest = BinaryOperators.of(operator, left.get(last), right.get(last));
    for (int i = last - 1; i >= 0; i--) {
      Expr tie = Typing.compare(Operator.EQUAL, left.get(i), right.get(i));
      rest =
          Typing.condition(
              Operator.OR,
              BinaryOperators.of(strict, left.get(i), right.get(i)),
              Typing.condition(Operator.AND, tie, rest));
    }
    return rest;
  }

  private static Expr connected(Operator connective, List<Expr> tests) {
    return tests.size() == 1 ? tests.get(0) : Typing.operation(connective, Type.BOOLEAN, tests);
  }
}
