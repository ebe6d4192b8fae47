package io.qcc.store.expr;

import java.util.List;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;

/**
 * What one call of a function does to cells, with no object for a value. It may keep state, so it
 * is confined to one thread.
 *
 * <p>It must give the cell of what the function's body gives. Where that is hard, or where the body
 * fails, it throws an {@link ArithmeticException}, and the body is asked. It is given no NULL
 * unless the function takes NULLs, but it may return one.
 *
 * @param operands the indexes of the arguments that it takes. More than two are folded from the
 *     left
 * @param operator for a single operand, it is given that one twice
 * @param scale that of the result's cells, if the result is a NUMERIC
 * @param costly whether its results are worth remembering
 */
public record CellFunction(
    List<Integer> operands, LongBinaryOperator operator, int scale, boolean costly) {
  public static CellFunction of(int operand, LongUnaryOperator operator) {
    return of(List.of(operand), (cell, same) -> operator.applyAsLong(cell));
  }

  public static CellFunction of(int left, int right, LongBinaryOperator operator) {
    return of(List.of(left, right), operator);
  }

  public static CellFunction of(List<Integer> operands, LongBinaryOperator operator) {
    return new CellFunction(operands, operator, 0, false);
  }

  public CellFunction withScale(int digits) {
    return new CellFunction(operands, operator, digits, costly);
  }

  public CellFunction remembered() {
    return new CellFunction(operands, operator, scale, true);
  }
}
